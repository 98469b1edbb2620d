import { isEnvReference } from '../shared/environment';
import { splitAddress } from '../shared/host';

/** Turns a pasted `http://x:4001` into a host and a port when the user leaves the field. */
export function splitPastedAddress(host: JQuery, port: JQuery): void {
  host.on('blur', () => {
    const entered = String(host.val());
    const address = isEnvReference(entered) ? null : splitAddress(entered);
    if (address === null || address.host === entered) return;
    host.val(address.host).trigger('change');
    if (address.port !== undefined) port.val(address.port).trigger('change');
  });
}
