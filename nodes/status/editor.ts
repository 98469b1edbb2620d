import { defineNode, receiverName } from '../editor/define-node';
import { t } from '../editor/red';
import { STATUS_PROPERTIES } from './properties';

defineNode({
  type: 'geos-status',
  properties: STATUS_PROPERTIES,
  palette: {
    icon: 'geos-status.svg',
    inputs: 1,
    inputLabel: 'canvas.askForReport',
    outputLabels: () => ['canvas.report', 'canvas.alarms'],
  },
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
