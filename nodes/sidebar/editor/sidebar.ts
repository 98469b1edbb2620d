import { receiverLabel } from '../../editor/receiver-label';
import { RED, t } from '../../editor/red';
import type { ReceiverEntry, Snapshot } from '../snapshot';
import { Panels } from './panels';
import { note } from './tables';

const POLL_MS = 1000;
const TAB_ID = 'geos';

/** The URL is relative, so that the editor adds its login token and its own root. */
const get = <Answer>(url: string): Promise<Answer> =>
  Promise.resolve<Answer>($.ajax({ url, dataType: 'json', cache: false, timeout: 10_000 }));

/** Receivers may share a name, and simulators an address too. */
function labelsOf(receivers: ReceiverEntry[]): string[] {
  const labels = receivers.map(({ name, address }) => receiverLabel(name, address));
  return labels.map((label, at) => {
    const earlier = labels.slice(0, at).filter((other) => other === label).length;
    return earlier === 0 ? label : `${label} ${earlier + 1}`;
  });
}

/** Asks the server only while it can be seen. */
class Sidebar {
  readonly element = $('<div class="geos-sidebar">');
  private readonly chooser = $('<select>').attr('aria-label', t('label.receiver'));
  private readonly message = $('<div class="geos-empty">');
  private readonly panels = new Panels();
  private listed = '';
  /** Outlives a deploy, during which the list is empty for a moment. */
  private chosenId: unknown = null;
  private isInView = false;
  private isPolling = false;

  constructor() {
    const header = $('<div class="red-ui-sidebar-header">').append(this.chooser.hide());
    this.element.append(header, $('<div class="geos-scroller">').append(this.message, this.panels.element.hide()));
    new IntersectionObserver((entries) => {
      this.isInView = entries[entries.length - 1].isIntersecting;
      void this.poll();
    }).observe(this.element[0]);
    document.addEventListener('visibilitychange', () => void this.poll());
  }

  private async poll(): Promise<void> {
    if (this.isPolling) return;
    this.isPolling = true;
    // A closed sidebar keeps its content, at no width.
    while (this.isInView && !document.hidden) {
      if (this.element[0].offsetWidth > 20) await this.refresh().catch((failure: unknown) => this.explain(failure));
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    this.isPolling = false;
  }

  private async refresh(): Promise<void> {
    this.offer(await get<ReceiverEntry[]>('geos/receivers'));
    const id = this.chooser.val();
    if (typeof id !== 'string') return this.showMessage('sidebar.empty');
    const snapshot = await get<Snapshot>(`geos/receivers/${encodeURIComponent(id)}`);
    if (id !== this.chooser.val()) return;
    if (id !== this.chosenId) this.panels.resume();
    this.chosenId = id;
    this.message.hide();
    this.panels.element.show();
    this.panels.show(snapshot);
  }

  private offer(receivers: ReceiverEntry[]): void {
    if (JSON.stringify(receivers) === this.listed) return;
    this.listed = JSON.stringify(receivers);
    const chosen = receivers.find(({ id }) => id === this.chosenId) ?? receivers.at(0);
    const options = labelsOf(receivers).map((label, at) => $('<option>').val(receivers[at].id).text(label));
    this.chooser
      .empty()
      .append(options)
      .val(chosen?.id ?? '')
      .toggle(receivers.length > 0);
  }

  /** Old values must not stay on show as if they were live. */
  private explain(failure: unknown): void {
    const { status } = failure as Partial<JQuery.jqXHR>;
    // A receiver that a deploy has just taken away: the next list tells.
    if (status === 404) return void this.panels.element.hide();
    this.showMessage(status === 401 ? 'sidebar.notAllowed' : 'sidebar.noServer');
  }

  private showMessage(key: string): void {
    this.panels.element.hide();
    this.message
      .empty()
      .append(note(t(key)))
      .show();
  }
}

export function addSidebar(): void {
  const content = new Sidebar().element[0];
  const action = 'geos:show-sidebar';
  RED.sidebar.addTab({
    id: TAB_ID,
    name: 'GeoS',
    label: 'GeoS',
    iconClass: 'fa fa-podcast',
    content,
    enableOnEdit: true,
    action,
  });
  RED.actions.add(action, () => RED.sidebar.show(TAB_ID));
}
