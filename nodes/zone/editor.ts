import { geosNodes } from '../editor/define-node';
import { preparePositionProperty } from '../editor/position-rows';
import { t } from '../editor/red';
import { prepareStore } from '../motion/editor/store-row';
import { ZonesForm } from './editor/zones-form';
import { ZONE_PROPERTIES } from './properties';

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
    const names = zones.length <= MAX_NAMES ? zones.map((zone) => zone.name).join(', ') : '';
    return name || names || t('zoneForm.label');
  },
  prepare({ node, field, values }) {
    preparePositionProperty(field('property'));
    prepareStore(field('persist'), field('store'), values.store);
    const form = new ZonesForm(node.id, node.zones);
    return () => (form.isChanged ? { zones: form.drafts } : {});
  },
});
