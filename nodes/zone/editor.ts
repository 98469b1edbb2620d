import { defineNode } from '../editor/define-node';
import { preparePositionProperty } from '../editor/position-rows';
import { t } from '../editor/red';
import { prepareStore } from '../motion/editor/store-row';
import { ZonesForm } from './editor/zones-form';
import { ZONE_PROPERTIES } from './properties';

const MAX_NAMES = 3;

defineNode({
  type: 'geos-zone',
  properties: ZONE_PROPERTIES,
  palette: {
    icon: 'geos-zone.svg',
    inputs: 1,
    inputLabel: 'canvas.positions',
    outputLabels: () => ['canvas.withZones', 'canvas.zoneEvents'],
  },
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
