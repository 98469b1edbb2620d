import { geosNodes } from '../editor/define-node';
import { preparePositionProperty, prepareTimeZone } from '../editor/position-rows';
import { t } from '../editor/red';
import { prepareStore } from '../motion/editor/store-row';
import { TRACK_PROPERTIES } from './properties';

geosNodes.registerType('geos-track', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-track.svg',
  inputs: 1,
  outputs: 3,
  inputLabel: 'canvas.positions',
  outputLabels: () => ['canvas.withOdometer', 'canvas.tripEvents', 'canvas.tripFile'],
  searchWords: 'search.track',
  properties: TRACK_PROPERTIES,
  label: ({ name }) => name || t('canvas.trips'),
  prepare({ field, values }) {
    prepareTimeZone(field('timeZone'));
    preparePositionProperty(field('property'));
    prepareStore(field('persist'), field('store'), values.store);
  },
});
