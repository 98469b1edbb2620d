import type { Dialog } from '../../editor/define-node';
import { splitPastedAddress } from '../../editor/host-field';
import { t } from '../../editor/red';
import { endpointOf, type RECEIVER_PROPERTIES, type ReceiverProperties } from '../properties';

function label(host: JQuery, port: JQuery, values: ReceiverProperties): void {
  const isUdp = values.connection === 'udp';
  const defaults = endpointOf({ ...values, host: '', port: '' });
  host.attr('placeholder', isUdp ? t('hint.anySender') : defaults.host);
  port.attr('placeholder', defaults.port || '');
  $('#geos-host-label').text(t(isUdp ? 'label.sender' : 'label.host'));
  $('#geos-port-label').text(t(isUdp ? 'label.udpPort' : 'label.port'));
}

/** Runs the host and port fields. They mean something else for TCP, gpsd and UDP, so each has its own values. */
export function prepareEndpoint({ field, entered }: Dialog<typeof RECEIVER_PROPERTIES>): void {
  const [connection, host, port] = ['connection', 'host', 'port'].map(field);
  for (const each of [host, field('listenOn')]) splitPastedAddress(each, port);
  const byConnection = new Map<unknown, string[]>();
  // The fields are only hidden for the other connections, so that trying the simulator does not erase an address.
  const isNetwork = (): boolean => ['tcp', 'gpsd', 'udp'].includes(String(connection.val()));
  let owner = isNetwork() ? connection.val() : null;
  connection.on('change', () => {
    if (!isNetwork()) return;
    byConnection.set(owner ?? connection.val(), [String(host.val()), String(port.val())]);
    const [hostText = '', portText = ''] = byConnection.get((owner = connection.val())) ?? [];
    host.val(hostText).trigger('change');
    port.val(portText).trigger('change');
    label(host, port, entered());
  });
  label(host, port, entered());
}
