import { defineNode, receiverName } from '../editor/define-node';
import { describeOutput, outputApplies, prepareTypes } from '../editor/output-form';
import { IN_PROPERTIES } from './properties';

defineNode({
  type: 'geos-in',
  properties: IN_PROPERTIES,
  palette: { icon: 'geos-in.svg', inputs: 0, outputLabels: ({ output }) => [`canvas.${output}`] },
  needsReceiver: true,
  applies: outputApplies,
  decidedBy: 'output',
  label: (values) => values.name || `${receiverName(values.receiver) ?? 'geos in'}: ${describeOutput(values)}`,
  prepare: ({ node, values }) => prepareTypes(node.types, values.types),
});
