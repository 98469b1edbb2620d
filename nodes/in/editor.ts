import { geosNodes, receiverName } from '../editor/define-node';
import { describeOutput, outputApplies, prepareTypes } from '../editor/output-form';
import { t } from '../editor/red';
import { isEnvReference } from '../shared/environment';
import { IN_PROPERTIES, type InOptions, isOnRequest } from './properties';

const ONLY_WHEN_STREAMING = ['validOnly', 'minInterval', 'minDistance'];

function applies(name: string, values: InOptions): boolean {
  if (name === 'onRequest') return values.output === 'fix';
  if (name === 'maxAge') return isOnRequest(values);
  return outputApplies(name, values) && !(isOnRequest(values) && ONLY_WHEN_STREAMING.includes(name));
}

function describe(values: InOptions): string {
  return isOnRequest(values) ? t('canvas.onRequest') : describeOutput(values);
}

geosNodes.registerType('geos-in', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-in.svg',
  inputs: 0,
  outputs: 1,
  // A variable's value is not known in the editor, so the input is there in case it is needed.
  inputsFor: (values, { onRequest }) => (isOnRequest(values) || isEnvReference(onRequest) ? 1 : 0),
  inputLabel: 'canvas.askForPosition',
  outputLabels: ({ output }) => [output === 'bytes' ? 'canvas.allBytes' : `canvas.${output}`],
  searchWords: 'search.in',
  properties: IN_PROPERTIES,
  needsReceiver: true,
  applies,
  decidedBy: 'output',
  label: (values) => values.name || `${receiverName(values.receiver) ?? 'geos in'}: ${describe(values)}`,
  prepare({ node, values, field }) {
    // The shared form has no `bytes` option, because geos-decode does not offer it.
    const offered = field('output').find('option[value="bytes"]');
    (offered.length > 0 ? offered : $('<option value="bytes">').appendTo(field('output'))).text(t('output.bytes'));
    return prepareTypes(node.types, values.types);
  },
});
