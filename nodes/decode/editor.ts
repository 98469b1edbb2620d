import { geosNodes } from '../editor/define-node';
import { describeOutput, outputApplies, prepareTypes } from '../editor/output-form';
import { DECODE_PROPERTIES } from './properties';

geosNodes.registerType('geos-decode', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-decode.svg',
  inputs: 1,
  outputs: 2,
  inputLabel: 'canvas.bytes',
  outputLabels: ({ output }) => [`canvas.${output}`, 'canvas.refused'],
  searchWords: 'search.decode',
  properties: DECODE_PROPERTIES,
  applies: outputApplies,
  decidedBy: 'output',
  label: (values) => values.name || `NMEA → ${describeOutput(values)}`,
  prepare: ({ node, values }) => prepareTypes(node.types, values.types),
});
