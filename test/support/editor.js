// Drives the flow editor in a real Chromium.
const { chromium } = require('playwright-core');
const { needs } = require('./needs');

// The headless shell comes first, since it starts much faster.
const USUAL_NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];
const names = process.env.CHROMIUM ? [process.env.CHROMIUM] : USUAL_NAMES;
const browser = needs(names, 'apt install chromium-headless-shell or chromium, or set CHROMIUM to its path');

/** A row of this many pixels fits a node and its status. */
const ROW_HEIGHT = 80;

class Editor {
  /** Collects console errors, uncaught exceptions and failed requests. */
  errors = [];

  constructor(page) {
    this.page = page;
    page.on(
      'console',
      (entry) => entry.type() === 'error' && this.errors.push(`${entry.text()} ${entry.location().url}`),
    );
    page.on('pageerror', (error) => this.errors.push(error.stack));
  }

  async loaded() {
    await this.page.locator('.red-ui-tab.active').first().waitFor();
    await this.page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
  }

  /** Returns the topmost dialog. */
  get dialog() {
    return this.page.locator('.red-ui-tray').last();
  }

  /**
   * Drags a node from the palette to the middle of a row of its own, and returns its id.
   * The installed fonts decide how wide a node is, so it gets the canvas's whole width.
   */
  async add(type, row) {
    const { mouse } = this.page;
    const canvas = await this.page.locator('#red-ui-workspace-chart').boundingBox();
    const ids = () => this.page.evaluate((type) => RED.nodes.filterNodes({ type }).map(({ id }) => id), type);
    const before = await ids();
    await this.page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`).hover();
    await mouse.down();
    await mouse.move(canvas.x + canvas.width / 2, canvas.y + (row + 1) * ROW_HEIGHT, { steps: 4 });
    await mouse.up();
    return (await ids()).find((id) => !before.includes(id));
  }

  node(id) {
    return this.page.locator(`g.red-ui-flow-node-group[id="${id}"]`);
  }

  async wire(from, to) {
    await this.node(from).locator('.red-ui-flow-port-output .red-ui-flow-port').first().hover();
    await this.page.mouse.down();
    await this.node(to).locator('.red-ui-flow-port-input .red-ui-flow-port').hover();
    await this.page.mouse.up();
  }

  async open(id) {
    await this.node(id).locator('.red-ui-flow-node').dblclick();
    await this.#settled(1);
  }

  async openReceiver(button = '#node-input-btn-receiver-edit') {
    await this.dialog.locator(button).click();
    await this.#settled(2);
  }

  /** Presses the top dialog's Done, Add or Update. */
  confirm() {
    return this.#closeWith('button.primary');
  }

  cancel() {
    return this.#closeWith('button[id$=cancel]');
  }

  async #closeWith(button) {
    const depth = await this.dialog.locator('.red-ui-tray-breadcrumbs li').count();
    await this.dialog.locator(`.red-ui-tray-toolbar ${button}`).click();
    await this.#settled(depth - 1);
  }

  async deploy() {
    await Promise.all([this.page.waitForResponse(/\/flows$/), this.page.click('#red-ui-header-button-deploy')]);
  }

  press(id) {
    return this.node(id).locator('.red-ui-flow-node-button-button').click();
  }

  act(action) {
    return this.page.evaluate((action) => RED.actions.invoke(action), action);
  }

  /** Returns the flow as it would be deployed. */
  flow() {
    return this.page.evaluate(() => ({ dirty: RED.nodes.dirty(), nodes: RED.nodes.createCompleteNodeSet() }));
  }

  /** Waits until the dialog is in its place. */
  #settled(depth) {
    return this.page.waitForFunction((depth) => {
      const trays = [...document.querySelectorAll('.red-ui-tray')];
      if (depth === 0 || trays.length !== 1) return depth === 0 && trays.length === 0;
      const crumbs = trays[0].querySelectorAll('.red-ui-tray-breadcrumbs li');
      return crumbs.length === depth && getComputedStyle(trays[0]).right === '0px';
    }, depth);
  }
}

/** Opens the editor in a browser that can reach only loopback. */
async function openEditor(t, url, locale = 'en-US') {
  const args = ['--disable-gpu', '--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const running = await chromium.launch({ executablePath: browser.path, args });
  t.after(() => running.close());
  const page = await running.newPage({ locale, viewport: { width: 1440, height: 900 } });
  const editor = new Editor(page);
  await page.goto(url);
  // Without a GPU, the slide of each dialog takes much CPU time.
  await page.addStyleTag({ content: '* { transition: none !important; }' });
  return editor;
}

module.exports = { browser, openEditor };
