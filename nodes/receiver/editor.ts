import type { PortEntry } from '../../lib/link/serial-ports';
import { BAUD_RATES } from '../../lib/protocol/commands';
import { defineNode } from '../editor/define-node';
import { mendHost } from '../editor/host-field';
import { offer } from '../editor/offer';
import { receiverLabel } from '../editor/receiver-label';
import { type MenuOption, RED, t } from '../editor/red';
import { prepareSettings } from '../editor/settings-form';
import { isEnvReference } from '../shared/environment';
import { RECEIVER_PROPERTIES, type ReceiverProperties } from './properties';

const USED_BY: Record<string, ReceiverProperties['connection'][] | undefined> = {
  path: ['serial'],
  baudRate: ['serial', 'tcp'],
  stopBits: ['serial'],
  host: ['tcp'],
  port: ['tcp'],
  serverTip: ['tcp'],
  file: ['replay'],
  replaySpeed: ['replay'],
  loop: ['replay'],
  simulatorTip: ['simulator'],
  checksum: ['serial', 'tcp', 'replay'],
  silenceTimeout: ['serial', 'tcp'],
  keptLine: ['serial', 'simulator'],
};

function applies(name: string, { connection, model }: ReceiverProperties): boolean {
  const takesCommands = connection !== 'replay' && model !== 'GeoS-5 RTK' && model !== 'other';
  if (name === 'settings' || name === 'noSettings') return takesCommands === (name === 'settings');
  return USED_BY[name]?.includes(connection) ?? true;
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
  // The tray has no width yet.
  setTimeout(() => tabs.resize());
}

defineNode({
  type: 'geos-receiver',
  properties: RECEIVER_PROPERTIES,
  applies,
  decidedBy: 'connection',
  required: ['path', 'host', 'port', 'file'],
  label({ name, connection, path, host, file }, { port }) {
    const where = { serial: path, tcp: `${host}:${String(port)}`, replay: file, simulator: t('connection.simulator') }[
      connection
    ];
    return receiverLabel(name, where);
  },
  prepare({ node, values, field }) {
    addTabs();
    mendHost(field('host'), field('port'));
    offer(field('path'), $('#geos-find-ports'), t('editor.findPorts'), suggestPorts);
    offer(field('baudRate'), $('#geos-speeds'), t('editor.speeds'), () =>
      Promise.resolve(BAUD_RATES.map(String).map((value) => ({ value, label: value }))),
    );
    if (isEnvReference(node.settings)) {
      const tip = $('<div class="form-tips">').text(t('editor.fromEnvironment', { name: node.settings }));
      return void $('.geos-kept').empty().append(tip);
    }
    const readSettings = prepareSettings(values.settings);
    return () => ({ settings: readSettings() ?? node.settings });
  },
});
