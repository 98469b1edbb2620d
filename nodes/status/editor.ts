import { geosNodes, receiverName } from '../editor/define-node';
import { t } from '../editor/red';
import { STATUS_PROPERTIES } from './properties';

geosNodes.registerType('geos-status', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-status.svg',
  inputs: 1,
  outputs: 2,
  inputLabel: 'canvas.askForReport',
  outputLabels: () => ['canvas.report', 'canvas.alarms'],
  searchWords: 'search.status',
  properties: STATUS_PROPERTIES,
  labelKeys: { onRequest: 'label.reportOnRequest' },
  applies(name, { receiver, onRequest }) {
    if (name === 'changesOnly') return !onRequest;
    return name !== 'dataTimeout' || receiverName(receiver) === null;
  },
  label({ name, receiver }) {
    const of = receiverName(receiver);
    return name || (of === null ? t('canvas.healthByTopic') : `${of}: ${t('canvas.health')}`);
  },
});
