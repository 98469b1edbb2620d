import { geosNodes } from '../editor/define-node';
import { preparePositionProperty } from '../editor/position-rows';
import { t } from '../editor/red';
import { prepareStore } from '../motion/editor/store-row';
import { ZonesForm } from './editor/zones-form';
import { ZONE_PROPERTIES } from './properties';
import { readStoredZones } from './stored-zones';

const MAX_NAMES = 3;

geosNodes.registerType('geos-zone', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-zone.svg',
  inputs: 1,
  outputs: 2,
  inputLabel: 'canvas.positions',
  outputLabels: () => ['canvas.withZones', 'canvas.zoneEvents'],
  searchWords: 'search.zone',
  properties: ZONE_PROPERTIES,
  label({ name, zones }) {
    const names = name ? [] : readStoredZones(zones).zones.map((zone) => zone.name);
    return name || (names.length <= MAX_NAMES && names.join(', ')) || t('zoneForm.label');
  },
  prepare({ node, field, values }) {
    preparePositionProperty(field('property'));
    prepareStore(field('persist'), field('store'), values.store);
    const form = new ZonesForm(node);
    return () => ({ zones: form.finish() });
  },
});
