import { defineNode, receiverName } from '../editor/define-node';
import { describeOutput, outputApplies, prepareTypes } from '../editor/output-form';
import { t } from '../editor/red';
import { IN_PROPERTIES } from './properties';

defineNode({
  type: 'geos-in',
  properties: IN_PROPERTIES,
  palette: {
    icon: 'geos-in.svg',
    inputs: 0,
    outputLabels: ({ output }) => [output === 'bytes' ? 'canvas.allBytes' : `canvas.${output}`],
  },
  needsReceiver: true,
  applies: outputApplies,
  decidedBy: 'output',
  label: (values) => values.name || `${receiverName(values.receiver) ?? 'geos in'}: ${describeOutput(values)}`,
  prepare({ node, values, field }) {
    // The shared form has no `bytes` option, because geos-decode does not offer it.
    const offered = field('output').find('option[value="bytes"]');
    (offered.length > 0 ? offered : $('<option value="bytes">').appendTo(field('output'))).text(t('output.bytes'));
    return prepareTypes(node.types, values.types);
  },
});
