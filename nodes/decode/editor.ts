import { defineNode } from '../editor/define-node';
import { describeOutput, outputApplies, prepareTypes } from '../editor/output-form';
import { DECODE_PROPERTIES } from './properties';

defineNode({
  type: 'geos-decode',
  properties: DECODE_PROPERTIES,
  palette: {
    icon: 'geos-decode.svg',
    inputs: 1,
    inputLabel: 'canvas.bytes',
    outputLabels: ({ output }) => [`canvas.${output}`, 'canvas.refused'],
  },
  applies: outputApplies,
  decidedBy: 'output',
  label: (values) => values.name || `NMEA → ${describeOutput(values)}`,
  prepare: ({ node, values }) => prepareTypes(node.types, values.types),
});
