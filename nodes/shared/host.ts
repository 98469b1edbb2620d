import { type Property, text } from './properties';

const NAME = /^[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)*\.?$/u;
const IPV6 = /^([\da-f]{0,4}:){2,7}[\da-f.]*(%[\w.-]+)?$/i;
const DOTTED = /^\d+(\.\d+){3}$/;
/** What people paste: a scheme before the host, a port and a slash after it. */
const PASTED = /^(?:[a-z][a-z\d+.-]*:\/\/)?(?:\[(.+)\]|([^:/]+))(?::(\d+))?\/?$/i;

export function isHost(entered: string): boolean {
  if (DOTTED.test(entered)) return entered.split('.').every((part) => Number(part) <= 255);
  return NAME.test(entered) || IPV6.test(entered);
}

/** The host and port in `http://x:4001/`. `null` if there is none, or if more was given, which would be lost. */
export function splitAddress(entered: string): { host: string; port: string | undefined } | null {
  const [, bracketed, plain, port] = PASTED.exec(entered.trim()) ?? [];
  const host = bracketed ?? plain ?? '';
  return isHost(host) ? { host, port } : null;
}

/** A name or an address. A bad one is flagged in the dialog but still read, so that the link's fault can quote it. */
export function host(): Property<string> {
  return { ...text(), objection: (entered) => (isHost(entered) ? null : { key: 'editor.notHost' }) };
}
