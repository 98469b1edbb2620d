import { RED, t } from '../../editor/red';
import type { ReceiverEntry } from '../snapshot';
import { panelsFor } from './panels';
import { note, type Panel } from './parts';
import { receiverNames } from './receiver-names';
import { listReceivers, reasonOf, RemoteReceiver } from './server';

const POLL_MS = 1000;
const TAB_ID = 'geos';

/** Applies a change, and scrolls so that the control under the pointer stays there when an alarm appears above it. */
function keepingPointerTarget(scroller: HTMLElement, change: () => void): void {
  const control = scroller.querySelector('button:hover, select:hover');
  const before = control?.getBoundingClientRect().top ?? 0;
  change();
  // The scroll is deferred, because the map's caption changes in a promise callback.
  queueMicrotask(() => {
    if (control?.clientHeight) scroller.scrollTop += control.getBoundingClientRect().top - before;
  });
}

/** Shows the GeoS sidebar tab. It polls the server only while it is visible. */
class Sidebar {
  readonly element = $('<div class="geos-sidebar">');
  private readonly chooser = $('<select>').attr('aria-label', t('label.receiver'));
  private readonly message = $('<div class="geos-empty">');
  private readonly body = $('<div>');
  private readonly scroller = $('<div class="geos-scroller">').append(this.message, this.body.hide());
  private listed = '';
  /** The panels are kept during a deploy, when the list of receivers is briefly empty. */
  private shown: { receiver: RemoteReceiver; panels: Panel } | null = null;
  private isInView = false;
  private isPolling = false;

  constructor() {
    const header = $('<div class="red-ui-sidebar-header">').append(this.chooser.hide());
    this.element.append(header, this.scroller);
    new IntersectionObserver((entries) => {
      this.isInView = entries[entries.length - 1].isIntersecting;
      void this.poll();
    }).observe(this.element[0]);
    // The controls are hidden until the next refresh, because they still act on the previous receiver.
    this.chooser.on('change', () => this.body.hide());
    document.addEventListener('visibilitychange', () => void this.poll());
  }

  private async poll(): Promise<void> {
    if (this.isPolling) return;
    this.isPolling = true;
    // A closed sidebar still counts as in view, but has almost no width.
    while (this.isInView && !document.hidden) {
      if (this.element[0].offsetWidth > 20) await this.refresh().catch((failure: unknown) => this.showFailure(failure));
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    this.isPolling = false;
  }

  private async refresh(): Promise<void> {
    this.updateChooser(await listReceivers());
    const id = this.chooser.val();
    if (typeof id !== 'string') return this.showMessage(t('sidebar.empty'));
    const receiver = new RemoteReceiver(id);
    const snapshot = await receiver.snapshot();
    if (id !== this.chooser.val()) return;
    // The panels are also rebuilt when a login has changed the user's permissions.
    if (this.shown?.receiver.id !== id || this.shown.receiver.mayWrite !== receiver.mayWrite) {
      this.shown = { receiver, panels: panelsFor(receiver) };
      this.body.empty().append(this.shown.panels.element);
    }
    this.message.hide();
    this.body.show();
    const { panels } = this.shown;
    keepingPointerTarget(this.scroller[0], () => panels.show(snapshot));
  }

  private updateChooser(receivers: ReceiverEntry[]): void {
    if (JSON.stringify(receivers) === this.listed) return;
    this.listed = JSON.stringify(receivers);
    const chosen = receivers.find(({ id }) => id === this.shown?.receiver.id) ?? receivers.at(0);
    const options = receiverNames(receivers).map((label, at) => $('<option>').val(receivers[at].id).text(label));
    this.chooser
      .empty()
      .append(options)
      .val(chosen?.id ?? '')
      .toggle(receivers.length > 0);
  }

  /** Shows a failed request, and hides the old values so that they are not mistaken for live ones. */
  private showFailure(failure: unknown): void {
    const { status } = failure as Partial<JQuery.jqXHR>;
    // A deploy has just removed the receiver, and the next poll will update the list.
    if (status === 404) return void this.body.hide();
    this.showMessage(reasonOf(failure, 'geos.read', true));
  }

  private showMessage(text: string): void {
    this.body.hide();
    this.message.empty().append(note(text)).show();
  }
}

export function addSidebar(): void {
  const content = new Sidebar().element[0];
  const action = 'geos:show-sidebar';
  const tab = {
    id: TAB_ID,
    name: 'GeoS',
    label: 'GeoS',
    iconClass: 'fa fa-podcast',
    content,
    pinned: true,
    enableOnEdit: true,
    action,
  };
  RED.sidebar.addTab(tab);
  // Node-RED 4 shows only four tab buttons, so ours is moved forward, unless the user has set an order.
  if (RED.settings.get('editor.sidebar.order', null) === null) {
    for (const part of ['', '-link-button'])
      $(`#red-ui-tab-${TAB_ID}${part}`).insertBefore(`#red-ui-tab-config${part}`).show();
  }
  RED.actions.add(action, () => RED.sidebar.show(TAB_ID));
}
