import { RED, t } from '../../editor/red';
import { listReceivers, listSources } from '../../editor/requests';
import { receiverLabels, sourceNamer } from '../../editor/source-names';
import type { ReceiverEntry } from '../snapshot';
import { AllSources } from './all-sources';
import { OtherFaults } from './other-faults';
import { panelsFor, revealSettings } from './panels';
import { iconButton, note, type Panel, preference } from './parts';
import { reasonOf, RemoteReceiver } from './server';

const POLL_MS = 1000;
/** The list can cost the server a pass over thousands of topics, so it is fetched at every second poll. */
const LIST_EVERY_MS = 1500;
const TAB_ID = 'geos';
/** This stands for "All sources" among the ids of the receivers. */
const ALL = '';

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
  private readonly chooser = $('<select>').attr('aria-label', t('sidebar.show'));
  /** In Node-RED 5 the sidebar's default height is too small to show the settings without scrolling. */
  private readonly settingsButton = iconButton('sliders', t('sidebar.settings'), () => revealSettings(this.body));
  private readonly message = $('<div class="geos-empty">');
  private readonly body = $('<div>');
  private readonly otherFaults = new OtherFaults(() => {
    this.all.clearFilter();
    this.choose(ALL);
  });
  private readonly all = new AllSources({ open: (id) => this.choose(id), filtered: () => this.refreshNow() });
  private readonly scroller = $('<div class="geos-scroller">').append(this.message, this.body, this.all.element);
  private readonly storedChoice = preference('source');
  private choice = this.storedChoice.get();
  private listed = '';
  private nameOf = sourceNamer([]);
  /** The panels are kept during a deploy, when the list of receivers is briefly empty. */
  private shown: { receiver: RemoteReceiver; panels: Panel } | null = null;
  private listedAt = -Infinity;
  private isInView = false;
  private isPolling = false;
  private endWait = (): void => undefined;

  constructor() {
    const header = $('<div class="red-ui-sidebar-header">').append(this.chooser.hide(), this.settingsButton);
    this.element.append(header, this.scroller);
    this.showOnly(null);
    new IntersectionObserver((entries) => {
      this.isInView = entries[entries.length - 1].isIntersecting;
      void this.poll();
    }).observe(this.element[0]);
    this.chooser.on('change', () => this.choose(String(this.chooser.val())));
    document.addEventListener('visibilitychange', () => void this.poll());
  }

  private choose(id: string): void {
    this.storedChoice.set((this.choice = id));
    this.chooser.val(id);
    // The controls are hidden until the next refresh, because they still act on the previous receiver.
    this.showOnly(null);
    this.refreshNow();
  }

  private refreshNow(): void {
    this.listedAt = -Infinity;
    this.endWait();
  }

  private async poll(): Promise<void> {
    if (this.isPolling) return;
    this.isPolling = true;
    // A closed sidebar still counts as in view, but has almost no width.
    while (this.isInView && !document.hidden) {
      const refreshRequested = new Promise<void>((resolve) => (this.endWait = resolve));
      if (this.element[0].offsetWidth > 20) await this.refresh().catch((failure: unknown) => this.showFailure(failure));
      await Promise.race([refreshRequested, new Promise((resolve) => setTimeout(resolve, POLL_MS))]);
    }
    this.isPolling = false;
  }

  private async refresh(): Promise<void> {
    this.updateChooser(await listReceivers());
    const id = String(this.chooser.val());
    const isListDue = performance.now() - this.listedAt >= LIST_EVERY_MS;
    if (isListDue) this.listedAt = performance.now();
    if (id !== ALL) await this.refreshReceiver(new RemoteReceiver(id), isListDue);
    else if (isListDue) await this.refreshAll();
  }

  private async refreshAll(): Promise<void> {
    const { filter } = this.all;
    const list = await listSources({ filter });
    if (this.chooser.val() !== ALL) return;
    const isEmpty = list.total === 0 && filter === '';
    this.chooser.toggle(!isEmpty);
    if (isEmpty) return this.showMessage(t('sidebar.empty'));
    this.showOnly(this.all.element);
    this.all.show(list, this.nameOf);
  }

  private async refreshReceiver(receiver: RemoteReceiver, isListDue: boolean): Promise<void> {
    const { id } = receiver;
    const [snapshot, list] = await Promise.all([receiver.snapshot(), isListDue ? listSources() : null]);
    if (id !== this.chooser.val()) return;
    // The panels are also rebuilt when a login has changed the user's permissions.
    if (this.shown?.receiver.id !== id || this.shown.receiver.mayWrite !== receiver.mayWrite) {
      // jQuery would remove the banner's click handler along with the old panels.
      this.otherFaults.element.detach();
      this.shown = { receiver, panels: panelsFor(receiver, this.otherFaults.element) };
      this.body.empty().append(this.shown.panels.element);
    }
    this.showOnly(this.body);
    const { panels } = this.shown;
    keepingPointerTarget(this.scroller[0], () => {
      panels.show(snapshot);
      if (list) this.otherFaults.show(list, id, this.nameOf);
    });
  }

  private updateChooser(receivers: ReceiverEntry[]): void {
    if (JSON.stringify(receivers) === this.listed) return;
    this.listed = JSON.stringify(receivers);
    const labels = receiverLabels(receivers);
    this.nameOf = sourceNamer(receivers);
    const onlyId = receivers.length === 1 ? receivers[0].id : null;
    // A second receiver does not take the user away from the first.
    this.choice ??= onlyId;
    const options = receivers.map(({ id }, at) => new Option(labels[at], id));
    const isOffered = this.choice === ALL || receivers.some(({ id }) => id === this.choice);
    this.chooser.empty().append(new Option(t('sidebar.all.title'), ALL), options);
    this.chooser.val((isOffered ? this.choice : onlyId) ?? ALL).show();
    this.listedAt = -Infinity;
  }

  /** Shows a failed request, and hides the old values so that they are not mistaken for live ones. */
  private showFailure(failure: unknown): void {
    const { status } = failure as Partial<JQuery.jqXHR>;
    // A deploy has just removed the receiver, and the next poll will update the list.
    if (status === 404) return this.showOnly(null);
    this.showMessage(reasonOf(failure, 'geos.read', true));
  }

  private showMessage(text: string): void {
    this.showOnly(this.message.empty().append(note(text)));
  }

  private showOnly(shown: JQuery | null): void {
    for (const part of [this.message, this.body, this.all.element]) part.toggle(part === shown);
    this.settingsButton.toggle(shown === this.body);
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
