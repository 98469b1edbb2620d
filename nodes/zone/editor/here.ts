import type { Point } from '../../../lib/geo/sphere';
import { ageInWords } from '../../editor/age';
import type { StoredNode } from '../../editor/define-node';
import { RED, t } from '../../editor/red';
import { listReceivers, listSources } from '../../editor/requests';
import { keyOf, sourceNamer } from '../../editor/source-names';
import { reasonOf } from '../../sidebar/editor/server';
import type { SourceRow } from '../../sidebar/source-list';

export type Located = SourceRow & Point;

/** The ages in the list are brought up to date this often. */
const REFRESH_MS = 3000;
/** A position of this age in seconds is pointed out, whatever its source's usual pace. */
const OLD_SECONDS = 60;

const isLocated = (row: SourceRow): row is Located => row.lat !== null && row.lon !== null;

/** Node-RED's own `getAllUpstreamNodes` also follows the wires that leave those nodes. */
function upstreamOf(node: StoredNode): StoredNode[] {
  const found = new Set([node]);
  for (const target of found) for (const { source } of RED.nodes.filterLinks({ target })) found.add(source);
  return [...found].slice(1);
}

/** Returns the source that a node is about, if there is only one: by its wires, or else by what it has seen. */
function defaultSource(node: StoredNode, all: SourceRow[], seen: SourceRow[]): SourceRow | null {
  const upstream = upstreamOf(node);
  const receivers = upstream.flatMap(({ type, receiver }) => (type === 'geos-in' ? [receiver] : []));
  const wired = all.filter(({ receiverId }) => receivers.includes(receiverId));
  if (receivers.length > 0) return new Set(receivers).size === 1 ? (wired.at(0) ?? null) : null;
  // A node that is wired to something else, such as a phone that has not reported yet, is not about a receiver.
  const likely = seen.length > 0 || upstream.length > 0 ? seen : all;
  const named = likely.length === 1 ? all.filter(({ name }) => name === likely[0].name) : [];
  return named.length === 1 ? named[0] : null;
}

/** Runs the list that says whose position "Here" is. */
export class HereChooser {
  private readonly select = $('#geos-zone-source');
  private readonly filter = $('#geos-zone-source-filter');
  private readonly notice = $('#geos-zone-news');
  private chosen: SourceRow | null = null;
  private rows: SourceRow[] = [];
  private nameOf = sourceNamer([]);
  private latestRequest = 0;
  /** The HTTP status of the latest request, if that failed. */
  private failure: number | null = null;

  /** `onUpdate` gets the chosen position, and the sources that the deployed node has seen. */
  constructor(
    private readonly node: StoredNode,
    private readonly onUpdate: (here: Located | null, own: SourceRow[]) => void,
  ) {
    this.filter.on('input', () => void this.refresh());
    this.select.on('change', () => {
      this.chosen = this.rows.find((row) => keyOf(row) === this.select.val()) ?? this.chosen;
      void this.refresh();
    });
    void this.keepFresh();
  }

  /** Fetches the chosen source's position, and says how old it is, or why there is none. */
  async take(): Promise<Point | null> {
    const here = await this.refresh();
    const isOld = here !== null && (here.age ?? Infinity) >= OLD_SECONDS;
    const text = here
      ? t(isOld ? 'zoneForm.hereIsOld' : 'zoneForm.hereIs', { source: this.describe(here) })
      : this.whyNone();
    this.notice.text(text).toggleClass('geos-zone-warning', isOld || !here);
    if (!here) this.select.trigger('focus');
    return here && { lat: Number(here.lat.toFixed(7)), lon: Number(here.lon.toFixed(7)) };
  }

  private describe(row: SourceRow): string {
    const name = this.nameOf(row);
    if (row.lat === null) return t('zoneForm.sourceWithNone', { name });
    return row.age === null
      ? t('zoneForm.sourceOfUnknownAge', { name })
      : t('zoneForm.source', { name, age: ageInWords(row.age) });
  }

  private whyNone(): string {
    if (this.failure !== null) return reasonOf({ status: this.failure }, 'geos.read', true);
    if (this.chosen) return t('zoneForm.noPositionOf', { name: this.nameOf(this.chosen) });
    return t(this.rows.length > 0 ? 'zoneForm.chooseSource' : 'zoneForm.noHere');
  }

  private async keepFresh(): Promise<void> {
    do {
      if (!document.hidden && this.failure !== 401) await this.refresh();
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    } while (this.select[0].isConnected);
  }

  /** Returns `null` if there is no position, or if Node-RED does not answer. */
  private async refresh(): Promise<Located | null> {
    const request = ++this.latestRequest;
    const filter = String(this.filter.val());
    const requests = Promise.all([listSources({ filter }), listSources({ node: this.node.id }), listReceivers()]);
    const lists = await requests.catch(({ status }: JQuery.jqXHR) => void (this.failure = status));
    if (!lists) return null;
    const [all, own, receivers] = lists;
    this.failure = null;
    this.nameOf = sourceNamer(receivers);
    if (filter === '') this.chosen ??= defaultSource(this.node, all.sources, own.sources);
    const chosen = this.chosen && (await this.current(this.chosen, all.sources));
    const here = chosen && isLocated(chosen) ? chosen : null;
    if (request === this.latestRequest && this.select[0].isConnected) {
      if (all.total > all.sources.length) this.filter.show();
      this.showOptions(all.sources, chosen);
      this.onUpdate(here, own.sources);
    }
    return here;
  }

  /** A long or filtered list may lack the chosen source, which is then asked for by name. */
  private async current(chosen: SourceRow, listed: SourceRow[]): Promise<SourceRow | null> {
    const find = (rows: SourceRow[] = []): SourceRow | undefined => rows.find((row) => keyOf(row) === keyOf(chosen));
    return find(listed) ?? find((await listSources({ filter: chosen.name }).catch(() => null))?.sources) ?? null;
  }

  /** The options are changed in place, because rebuilding them would close the list under the user's pointer. */
  private showOptions(listed: SourceRow[], chosen: SourceRow | null): void {
    const others = listed.filter((row) => !chosen || keyOf(row) !== keyOf(chosen));
    const rows = [...others, ...(chosen ? [chosen] : [])].sort((a, b) =>
      a.name.localeCompare(b.name, undefined, { numeric: true }),
    );
    const isSame = rows.map(keyOf).join() === this.rows.map(keyOf).join();
    this.rows = rows;
    if (!isSame) {
      this.select.children().slice(1).remove();
      this.select.append(rows.map((row) => new Option('', keyOf(row))));
    }
    rows.forEach((row, at) =>
      this.select
        .children()
        .eq(at + 1)
        .text(this.describe(row)),
    );
    const value = chosen ? keyOf(chosen) : '';
    if (this.select.prop('value') !== value) this.select.prop('value', value);
  }
}
