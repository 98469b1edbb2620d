import { defineNode } from '../editor/define-node';
import { preparePositionProperty, prepareTimeZone } from '../editor/position-rows';
import { t } from '../editor/red';
import { prepareStore } from '../motion/editor/store-row';
import { TRACK_PROPERTIES } from './properties';

defineNode({
  type: 'geos-track',
  properties: TRACK_PROPERTIES,
  palette: {
    icon: 'geos-track.svg',
    inputs: 1,
    inputLabel: 'canvas.positions',
    outputLabels: () => ['canvas.withOdometer', 'canvas.tripEvents', 'canvas.tripFile'],
  },
  label: ({ name }) => name || t('canvas.trips'),
  prepare({ field, values }) {
    prepareTimeZone(field('timeZone'));
    preparePositionProperty(field('property'));
    prepareStore(field('persist'), field('store'), values.store);
  },
});
