import { RED, t } from '../../editor/red';
import { listZones } from '../../editor/requests';
import { keyOf, type NameOf } from '../../editor/source-names';
import type { FleetMap } from '../../map/fleet-map';
import { loadMaps } from '../../map/load';
import type { SourceList, SourceRow } from '../source-list';
import { note, notice, redraw } from './parts';
import { countOf, isFault, levelOf, rowContent } from './source-row';

/** Zones seldom change, and can be megabytes. */
const ZONES_EVERY_MS = 15_000;

interface AllSourcesEvents {
  open(receiverId: string): void;
  filtered(): void;
}

function summaryOf({ total, sources }: SourceList): JQuery {
  const [worst] = sources;
  if (!worst) return notice('idle', t('sidebar.all.noMatch'));
  if (isFault(worst))
    return notice(levelOf(worst), t('sidebar.all.faults', { count: countOf(sources, isFault), total }));
  if (worst.level === 'good') return notice('good', t('sidebar.all.noFaults', { total }));
  const count = countOf(sources, (row) => levelOf(row) === 'idle');
  return notice('idle', t('sidebar.all.quiet', { count, total }));
}

/** Shows all sources on a map, and in a list that has the worst first. */
export class AllSources {
  readonly element = $('<div class="geos-all">');
  private readonly summary = $('<div class="geos-verdict geos-sticky">');
  private readonly mapContainer = $('<div class="geos-track-map">');
  private readonly filterField = $('<input type="search">');
  private readonly list = $('<div class="geos-sources">');
  private readonly footer = $('<div>');
  /** A row's element is kept, so that it keeps the focus and takes a click while the list changes. */
  private rows = new Map<string, JQuery>();
  private map: FleetMap | null = null;
  private zonesAt = -Infinity;

  constructor(private readonly events: AllSourcesEvents) {
    const label = t('sidebar.all.filter');
    this.filterField.attr({ placeholder: label, 'aria-label': label }).on('input', () => events.filtered());
    const padded = (part: JQuery): JQuery => $('<div class="geos-padded">').append(part);
    // The list is above the map, because the sidebar of Node-RED 5 is only a few rows high at first.
    this.element.append(
      this.summary,
      padded(this.filterField),
      this.list.append(this.footer),
      padded(this.mapContainer),
    );
    RED.events.on('deploy', () => (this.zonesAt = -Infinity));
  }

  get filter(): string {
    return String(this.filterField.val());
  }

  clearFilter(): void {
    this.filterField.val('');
  }

  show(list: SourceList, nameOf: NameOf): void {
    const { total, sources } = list;
    redraw(this.summary, [summaryOf(list)]);
    redraw(this.footer, total > sources.length ? [note(t('sidebar.all.more', { count: sources.length, total }))] : []);
    this.showRows(sources, nameOf);
    this.showMap(sources, nameOf).catch(() => undefined);
  }

  private showRows(sources: SourceRow[], nameOf: NameOf): void {
    const before = this.rows;
    this.rows = new Map(sources.map((row) => [keyOf(row), before.get(keyOf(row)) ?? this.newRow(row)]));
    for (const [key, element] of before) if (!this.rows.has(key)) element.remove();
    const [list] = this.list;
    [...this.rows.values()].forEach((element, at) => {
      redraw(
        element.attr('class', `geos-source geos-${levelOf(sources[at])}`),
        rowContent(sources[at], nameOf(sources[at])),
      );
      if (list.children[at] !== element[0]) list.insertBefore(element[0], list.children[at]);
    });
  }

  private newRow(row: SourceRow): JQuery {
    return $('<button type="button">').on('click', () => {
      if (row.receiverId !== null) this.events.open(row.receiverId);
      else if (this.map?.goTo(keyOf(row))) this.mapContainer[0].scrollIntoView({ block: 'nearest' });
    });
  }

  private async showMap(sources: SourceRow[], nameOf: NameOf): Promise<void> {
    const maps = await loadMaps().catch(() => void this.mapContainer.text(t('map.notLoaded')));
    if (!maps) return;
    const select = (key: string): void => void this.rows.get(key)?.trigger('focus');
    const map = (this.map ??= new maps.FleetMap(this.mapContainer.empty()[0], select));
    map.showSources(sources.map((row) => ({ ...row, key: keyOf(row), name: nameOf(row), level: levelOf(row) })));
    if (performance.now() - this.zonesAt < ZONES_EVERY_MS) return;
    this.zonesAt = performance.now();
    map.showZones(await listZones());
  }
}
