import { countVertices, type Zone } from '../../../lib/motion/zones';
import type { StoredNode } from '../../editor/define-node';
import { RED, t } from '../../editor/red';
import { unusedName } from '../../editor/unused-name';
import { loadMaps } from '../../map/load';
import type { Tool, ZoneMap } from '../../map/zone-map';
import { isEnvReference } from '../../shared/environment';
import { isUnset } from '../../shared/properties';
import { type Draft, draftsIn, drawable, problemsOf, sketchedShape } from './drafts';
import { HereChooser } from './here';
import { History } from './history';
import { listenForKeys } from './keys';
import { ZoneFields } from './zone-fields';
import { ZoneImport } from './zone-import';

const DEFAULT_RADIUS = 100;
const MAX_PROBLEMS_SHOWN = 3;

interface State {
  drafts: Draft[];
  /** The index of the zone that the change to this state was about. */
  changed: number;
}

function sizeOf(zone: Zone | null): string {
  if (!zone) return t('zoneForm.unfinished');
  return 'radius' in zone
    ? t('unit.metres', { value: zone.radius })
    : t('zoneForm.corners', { number: countVertices([zone]) });
}

/** Holds the zones of an open dialog, and keeps the map, the list and the input fields in step with them. */
export class ZonesForm {
  private selected = 0;
  private tool: Tool | null = null;
  private map: ZoneMap | null = null;
  private readonly list = $('#geos-zone-list');
  private readonly tools = $('[data-geos-tool]');
  private readonly fields = new ZoneFields((change) => this.applyTyped(change));
  private readonly importer = new ZoneImport((zones) => this.import(zones));
  private readonly history: History<State>;

  constructor(private readonly node: StoredNode) {
    this.history = new History({ drafts: this.load(node.zones), changed: 0 });
    this.list.on('change', () => this.select(Number(this.list.val())));
    this.tools.prop('disabled', true).on('click', ({ currentTarget }) => {
      const tool = currentTarget.dataset.geosTool as Tool;
      this.use(tool === this.tool ? null : tool);
    });
    $('#geos-zone-by-numbers').on('click', () => {
      this.add({ lat: '', lon: '', radius: DEFAULT_RADIUS });
      this.fields.focus('lat');
    });
    $('#geos-zone-undo').on('click', () => this.undo());
    $('#geos-zone-delete').on('click', () => {
      this.commit(this.drafts.toSpliced(this.selected, 1), this.selected);
      this.select(Math.max(0, this.selected - 1));
      this.map?.focus();
    });
    listenForKeys($('.geos-zones'), {
      isDrawing: () => this.tool !== null,
      finish: () => this.finishSketch(),
      cancel: () => this.use(null),
      undo: () => this.undo(),
      redo: () => this.redo(),
    });
    this.select(0);
    void this.openMap().then(() => this.prepareHere());
  }

  /** Returns the value to store. A half-drawn zone and pasted text are taken in, so that Done loses neither. */
  finish(): unknown {
    const sketch = this.tool && this.map?.sketch;
    const shape = this.tool && sketch?.length ? sketchedShape(this.tool, sketch) : null;
    // A stray click must not replace the variable that the zones come from.
    if (shape && (drawable(shape) || !isEnvReference(this.node.zones))) this.add(shape);
    const { text, isChanged } = this.importer.finish();
    if (!this.history.canUndo && !isChanged) return this.node.zones;
    return text === '' ? this.drafts : [...this.drafts, text];
  }

  private get drafts(): Draft[] {
    return this.history.current.drafts;
  }

  private load(stored: unknown): Draft[] {
    if (isEnvReference(stored)) $('#geos-zone-news').text(t('zoneForm.fromEnvironment', { name: stored }));
    if (isEnvReference(stored) || isUnset(stored)) return [];
    const { drafts, text } = draftsIn(stored);
    if (text !== '') this.importer.showStored(text);
    return drafts;
  }

  private async openMap(): Promise<void> {
    const [container] = $('#geos-zone-map');
    const maps = await loadMaps().catch(() => void $(container).text(t('map.notLoaded')));
    if (!maps || !container.isConnected) return;
    this.map = new maps.ZoneMap(container, {
      drawn: (shape) => this.add(shape),
      doubleClicked: () => this.finishSketch(),
      selected: (index) => this.select(index),
      changed: (shape) => this.change(shape),
    });
    RED.events.on('editor:close', this.closeMap);
    this.tools.prop('disabled', false);
    this.showZones();
    this.map.showAll();
  }

  private readonly closeMap = (): void => {
    RED.events.off('editor:close', this.closeMap);
    this.map?.remove();
    this.map = null;
  };

  private prepareHere(): void {
    if (!this.list[0].isConnected) return;
    const chooser = new HereChooser(this.node, (here, own) => this.map?.showSources(here, own));
    const withHere = (use: (here: Draft) => void) => () =>
      void chooser.take().then((here) => here && this.list[0].isConnected && use({ ...here }));
    $('#geos-zone-add-here').on(
      'click',
      withHere((here) => this.add({ ...here, radius: DEFAULT_RADIUS })),
    );
    $('#geos-zone-move-here').on(
      'click',
      withHere((here) => this.change(here)),
    );
  }

  private use(tool: Tool | null): void {
    this.tool = tool;
    this.map?.use(tool);
    this.tools.attr('aria-pressed', (at) => String(this.tools[at].dataset.geosTool === tool));
    $('#geos-zone-keys').toggle(tool === 'Polygon');
    this.showZones();
  }

  private finishSketch(): void {
    const corners = this.tool === 'Polygon' ? (this.map?.sketch ?? []) : [];
    if (corners.length >= 3) this.add(sketchedShape('Polygon', corners));
  }

  private undo(): void {
    if (this.tool) return this.map?.undoCorner(this.tool);
    const { changed } = this.history.current;
    this.history.undo();
    this.select(Math.min(changed, this.drafts.length - 1));
    // The button may have been disabled, and would then take no more keys.
    if (!this.history.canUndo) this.map?.focus();
  }

  private redo(): void {
    if (this.tool) return;
    this.history.redo();
    this.select(Math.min(this.history.current.changed, this.drafts.length - 1));
  }

  private commit(drafts: Draft[], changed: number, group?: string): void {
    this.history.change({ drafts, changed }, group);
  }

  private add(shape: Draft): void {
    const name = unusedName(
      t('zoneForm.newName'),
      this.drafts.map((draft) => draft.name),
    );
    this.commit([...this.drafts, { name, ...shape }], this.drafts.length);
    this.use(null);
    this.select(this.drafts.length - 1);
    this.fields.focus('name');
  }

  private import(zones: Zone[]): string | null {
    const all = [...this.drafts];
    for (const zone of zones)
      all.push({
        ...zone,
        name: unusedName(
          zone.name,
          all.map(({ name }) => name),
        ),
      });
    // An error in a zone that existed before the import does not reject the import.
    const problem = problemsOf(all).at(problemsOf(this.drafts).length);
    if (problem) return problem;
    this.commit(all, all.length - 1);
    this.select(all.length - 1);
    this.map?.showAll();
    return null;
  }

  /** Applies a change without rewriting the input fields, because the user is typing in one. */
  private applyTyped(change: Draft): void {
    this.apply(change, `${this.selected} ${Object.keys(change).join()}`);
  }

  private change(change: Draft): void {
    this.apply(change);
    this.fields.show(this.drafts[this.selected]);
  }

  private apply(change: Draft, group?: string): void {
    const { drafts, selected } = this;
    this.commit(drafts.with(selected, { ...drafts[selected], ...change }), selected, group);
    this.showZones();
    if (!('name' in change)) this.map?.reveal(selected);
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
    const options = drafts.map(
      ({ name }, at) => new Option(`${String(name ?? '')} (${sizeOf(zones[at])})`, String(at), false, at === selected),
    );
    this.list
      .empty()
      .append(options)
      .toggle(drafts.length > 0);
    $('#geos-zone-none').toggle(drafts.length === 0);
    $('#geos-zone-problem').text(problemsOf(drafts).slice(0, MAX_PROBLEMS_SHOWN).join('\n'));
    $('#geos-zone-undo').prop('disabled', !this.history.canUndo && this.tool === null);
    // The handles of a selected zone would take the clicks that are meant for a new one.
    this.map?.show(zones, this.tool ? -1 : selected);
  }
}
