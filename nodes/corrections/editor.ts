import { geosNodes, receiverName } from '../editor/define-node';
import { splitPastedAddress } from '../editor/host-field';
import { t } from '../editor/red';
import { prepareMountpointList } from './editor/mountpoint-list';
import { CORRECTIONS_PROPERTIES, type CorrectionsProperties, CREDENTIALS } from './properties';

const FOR_CASTER = ['host', 'port', 'tls', 'user', 'password', 'mountpoint', 'sendPosition'];

function applies(name: string, { source, toReceiver }: CorrectionsProperties): boolean {
  return name === 'portTip' ? toReceiver : source === 'ntrip' || !FOR_CASTER.includes(name);
}

geosNodes.registerType('geos-corrections', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-corrections.svg',
  inputs: 1,
  outputs: 2,
  inputLabel: 'corrections.canvas.input',
  outputLabels: () => ['corrections.canvas.frames', 'corrections.canvas.report'],
  searchWords: 'search.corrections',
  properties: CORRECTIONS_PROPERTIES,
  credentials: CREDENTIALS,
  applies,
  decidedBy: 'source',
  required: ['host', 'mountpoint'],
  label({ name, receiver, source, mountpoint }) {
    const what = (source === 'ntrip' && mountpoint) || t('corrections.canvas.label');
    const to = receiverName(receiver);
    return name || (to === null ? what : `${what} → ${to}`);
  },
  prepare({ node, field }) {
    splitPastedAddress(field('host'), field('port'));
    prepareMountpointList(node.id, field);
  },
});
