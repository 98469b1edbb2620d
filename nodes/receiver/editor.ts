import type { PortEntry } from '../../lib/link/serial-ports';
import { BAUD_RATES } from '../../lib/protocol/commands';
import { geosNodes, type Dialog } from '../editor/define-node';
import { addSuggestions } from '../editor/suggestions';
import { receiverLabel } from '../editor/receiver-label';
import { type MenuOption, RED, say, t } from '../editor/red';
import { listReceivers } from '../editor/requests';
import { prepareSettings } from '../editor/settings-form';
import { isEnvReference } from '../shared/environment';
import { prepareEndpoint } from './editor/endpoint-fields';
import { prepareName } from './editor/name-field';
import { type FlatSettings, MIN_OUTPUT, overloadOf, TYPICAL_OUTPUT } from './load-estimate';
import { endpointOf, RECEIVER_PROPERTIES, type ReceiverProperties } from './properties';

type ReceiverDialog = Dialog<typeof RECEIVER_PROPERTIES>;

const USED_BY: Record<string, ReceiverProperties['connection'][] | undefined> = {
  path: ['serial'],
  baudRate: ['serial', 'tcp', 'simulator'],
  stopBits: ['serial'],
  host: ['tcp', 'gpsd', 'udp'],
  port: ['tcp', 'gpsd', 'udp'],
  serverTip: ['tcp'],
  device: ['gpsd'],
  listenOn: ['udp'],
  file: ['replay'],
  replaySpeed: ['replay'],
  loop: ['replay'],
  simLat: ['simulator'],
  simLon: ['simulator'],
  simRoute: ['simulator'],
  checksum: ['serial', 'tcp', 'udp', 'replay'],
  silenceTimeout: ['serial', 'tcp', 'gpsd', 'udp'],
  keptLine: ['serial', 'simulator'],
};
const ADVANCED = ['stopBits', 'checksum', 'silenceTimeout'] as const;
const READ_ONLY = ['gpsd', 'udp', 'replay'];

function applies(name: string, { connection, model }: ReceiverProperties): boolean {
  const takesCommands = !READ_ONLY.includes(connection) && model !== 'GeoS-5 RTK' && model !== 'other';
  if (name === 'settings' || name === 'noSettings') return takesCommands === (name === 'settings');
  if (name === 'advanced') return ADVANCED.some((each) => USED_BY[each]?.includes(connection));
  if (name === 'simCorrections') return connection === 'simulator' && model === 'GeoS-5 RTK';
  return USED_BY[name]?.includes(connection) ?? true;
}

/** Returns the address for the label. A port from an environment variable is shown by the variable's name. */
function addressLabel(values: ReceiverProperties, storedPort: unknown): string {
  const endpoint = endpointOf(values);
  const port = isEnvReference(storedPort) ? storedPort : endpoint.port || '';
  return {
    serial: values.path,
    tcp: `${endpoint.host}:${port}`,
    gpsd: values.device || `gpsd ${values.host}`.trim(),
    udp: `UDP ${port}`,
    replay: values.file,
    simulator: t('connection.simulator'),
  }[values.connection];
}

/** Unfolds "Advanced" if it hides a value that is not the default. */
function prepareAdvanced({ node }: ReceiverDialog): void {
  const isChanged = ADVANCED.some((name) => String(node[name]) !== String(RECEIVER_PROPERTIES[name].value));
  $('#geos-advanced').prop('open', isChanged);
}

/** Fetches the receiver's current settings. The result is empty unless it is deployed and has reported them. */
async function currentSettings(id: string): Promise<FlatSettings> {
  const isDeployed = (await listReceivers()).some((each) => each.id === id);
  return isDeployed ? $.getJSON(`geos/receivers/${encodeURIComponent(id)}/settings`) : {};
}

/** Builds the tab of kept settings, and returns the function that reads them. */
function prepareKept({ node, values, field, entered }: ReceiverDialog): () => { settings: unknown } {
  const form = prepareSettings(values.settings);
  const warning = $('#geos-overload');
  let assumed = TYPICAL_OUTPUT;
  const evaluateLoad = (): void => {
    const now = { ...entered(), settings: form.read() ?? values.settings };
    const overload = applies('settings', now) ? overloadOf(now, assumed) : null;
    warning.text(overload ? `${t('label.settings')}: ${say(overload)}` : '').toggle(overload !== null);
    $('#geos-setting-rate, #geos-setting-baudRate').toggleClass('input-error', overload !== null);
  };
  field('name').closest('form').on('change', evaluateLoad);
  evaluateLoad();
  currentSettings(node.id).then(
    (current) => {
      // The dialog may have been closed while the request was pending.
      if (!warning[0].isConnected) return;
      form.showCurrent(current);
      assumed = { ...TYPICAL_OUTPUT, ...current };
      evaluateLoad();
    },
    () => undefined,
  );
  return () => ({ settings: form.read() ?? node.settings });
}

async function suggestPorts(): Promise<MenuOption[]> {
  const ports = await Promise.resolve<PortEntry[]>($.getJSON('geos/ports')).catch(() => []);
  const options = ports.map(({ path, detail }) => ({
    value: path,
    label: $('<span class="geos-port">')
      .text(path)
      .append($('<small>').text(detail ?? '')),
  }));
  return options.length > 0 ? options : [{ label: $('<span class="geos-port">').text(t('editor.noPorts')) }];
}

function addTabs(): void {
  const tabs = RED.tabs.create({
    id: 'geos-receiver-tabs',
    onchange: ({ id }) => $('.geos-tab').hide().filter(`#${id}`).show(),
  });
  tabs.addTab({ id: 'geos-tab-connection', label: t('label.connection') });
  tabs.addTab({ id: 'geos-tab-settings', label: t('label.settings') });
  // The resize is deferred, because the dialog has no width yet.
  setTimeout(() => tabs.resize());
}

geosNodes.registerType('geos-receiver', {
  category: 'config',
  properties: RECEIVER_PROPERTIES,
  applies,
  decidedBy: 'connection',
  required: ({ connection }) => (connection === 'tcp' ? ['host', 'port'] : ['path', 'file']),
  conflict: (name, values) => (name === 'settings' ? overloadOf(values, MIN_OUTPUT) : null),
  label: (values, { port }) => receiverLabel(values.name, addressLabel(values, port)),
  prepare(dialog) {
    const { node, field } = dialog;
    addTabs();
    prepareName(node.id, field('name'));
    prepareEndpoint(dialog);
    prepareAdvanced(dialog);
    addSuggestions(field('path'), $('#geos-find-ports'), t('editor.findPorts'), suggestPorts);
    addSuggestions(field('baudRate'), $('#geos-speeds'), t('editor.speeds'), () =>
      Promise.resolve(BAUD_RATES.map(String).map((value) => ({ value, label: value }))),
    );
    if (isEnvReference(node.settings)) {
      const tip = $('<div class="form-tips">').text(t('editor.fromEnvironment', { name: node.settings }));
      return void $('.geos-kept').empty().append(tip);
    }
    return prepareKept(dialog);
  },
});
