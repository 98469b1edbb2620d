import { countVertices, type Zone } from '../../../lib/motion/zones';
import { RED, t } from '../../editor/red';
import { loadMaps } from '../../map/load';
import type { Tool, ZoneMap } from '../../map/zone-map';
import { isEnvReference } from '../../shared/environment';
import { type Draft, drawable, read, unusedName } from './drafts';
import { findHere } from './here';
import { ZoneFields } from './zone-fields';
import { ZoneImport } from './zone-import';

const DEFAULT_RADIUS = 100;

/** Holds the zones of an open dialog, and keeps the map, the list and the input fields in step with them. */
export class ZonesForm {
  drafts: Draft[] = [];
  isChanged = false;
  private selected = 0;
  private tool: Tool | null = null;
  private map: ZoneMap | null = null;
  private readonly list = $('#geos-zone-list');
  private readonly notice = $('#geos-zone-news');
  private readonly tools = $('[data-geos-tool]');
  private readonly fields = new ZoneFields((change) => this.applyTyped(change));
  private readonly importer = new ZoneImport((zones) => this.import(zones));

  constructor(
    private readonly nodeId: string,
    stored: unknown,
  ) {
    this.load(stored);
    this.list.on('change', () => this.select(Number(this.list.val())));
    this.tools.prop('disabled', true).on('click', ({ currentTarget }) => {
      const tool = currentTarget.dataset.geosTool as Tool;
      this.use(tool === this.tool ? null : tool);
    });
    $('#geos-zone-by-numbers').on('click', () => {
      this.add({ lat: '', lon: '', radius: DEFAULT_RADIUS });
      this.fields.focus('lat');
    });
    $('#geos-zone-add-here').on('click', () =>
      this.withLastPosition((here) => this.add({ ...here, radius: DEFAULT_RADIUS })),
    );
    $('#geos-zone-move-here').on('click', () => this.withLastPosition((here) => this.change(here)));
    $('#geos-zone-delete').on('click', () => {
      this.drafts.splice(this.selected, 1);
      this.isChanged = true;
      this.select(Math.max(0, this.selected - 1));
    });
    this.select(0);
    void this.openMap();
  }

  private load(stored: unknown): void {
    const zones = read(stored === '' ? [] : stored);
    if (isEnvReference(stored)) this.notice.text(t('zoneForm.fromEnvironment', { name: stored }));
    else if (typeof zones !== 'string') this.drafts = zones;
    else if (Array.isArray(stored)) this.drafts = stored.map((draft: Draft) => ({ ...draft }));
    else this.importer.showRejected(typeof stored === 'string' ? stored : JSON.stringify(stored), zones);
  }

  private async openMap(): Promise<void> {
    const [container] = $('#geos-zone-map');
    const maps = await loadMaps().catch(() => void $(container).text(t('map.notLoaded')));
    if (!maps || !container.isConnected) return;
    this.map = new maps.ZoneMap(container, {
      drawn: (shape) => this.add(shape),
      selected: (index) => this.select(index),
      changed: (shape) => this.change(shape),
    });
    RED.events.on('editor:close', this.closeMap);
    this.tools.prop('disabled', false);
    this.showZones();
    this.map.showAll();
    const here = await findHere(this.nodeId);
    if (here) this.map?.markHere(here, this.drafts.length === 0 && this.tool === null);
  }

  private readonly closeMap = (): void => {
    RED.events.off('editor:close', this.closeMap);
    this.map?.remove();
    this.map = null;
  };

  private use(tool: Tool | null): void {
    this.tool = tool;
    this.map?.use(tool);
    this.tools.attr('aria-pressed', (at) => String(this.tools[at].dataset.geosTool === tool));
  }

  private withLastPosition(use: (here: Draft) => void): void {
    void findHere(this.nodeId).then((here) => {
      this.notice.text(here ? t('zoneForm.hereIs', { name: here.name }) : t('zoneForm.noHere'));
      if (!here) return;
      this.map?.markHere(here, false);
      use({ lat: Number(here.lat.toFixed(7)), lon: Number(here.lon.toFixed(7)) });
    });
  }

  private add(shape: Draft): void {
    this.drafts.push({ name: unusedName(t('zoneForm.newName'), this.drafts), ...shape });
    this.isChanged = true;
    this.use(null);
    this.select(this.drafts.length - 1);
    this.fields.focus('name');
  }

  private import(zones: Zone[]): string | null {
    const all = [...this.drafts];
    for (const zone of zones) all.push({ ...zone, name: unusedName(zone.name, all) });
    const problem = read(all);
    // An error in a zone that existed before the import does not reject the import.
    if (typeof problem === 'string' && typeof read(this.drafts) !== 'string') return problem;
    this.drafts = all;
    this.isChanged = true;
    this.select(all.length - 1);
    this.map?.showAll();
    return null;
  }

  /** Applies a change without rewriting the input fields, because the user is typing in one. */
  private applyTyped(change: Draft): void {
    this.drafts[this.selected] = { ...this.drafts[this.selected], ...change };
    this.isChanged = true;
    this.showZones();
    if (!('name' in change)) this.map?.reveal(this.selected);
  }

  private change(change: Draft): void {
    this.applyTyped(change);
    this.fields.show(this.drafts[this.selected]);
  }

  private select(index: number): void {
    this.selected = index;
    this.fields.show(this.drafts[index]);
    this.showZones();
    this.map?.reveal(index);
  }

  private showZones(): void {
    const { drafts, selected } = this;
    const zones = drafts.map(drawable);
    const options = drafts.map(({ name }, index) => {
      const zone = zones[index];
      const size = !zone
        ? t('zoneForm.unfinished')
        : 'radius' in zone
          ? t('unit.metres', { value: zone.radius })
          : t('zoneForm.corners', { number: countVertices([zone]) });
      return new Option(`${String(name ?? '')} (${size})`, String(index), false, index === selected);
    });
    this.list
      .empty()
      .append(options)
      .toggle(drafts.length > 0);
    $('#geos-zone-none').toggle(drafts.length === 0);
    const problem = read(drafts);
    $('#geos-zone-problem').text(typeof problem === 'string' ? problem : '');
    this.map?.show(zones, selected);
  }
}
