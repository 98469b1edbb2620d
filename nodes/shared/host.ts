import { type Property, text } from './properties';

const NAME = /^[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)*\.?$/u;
const IPV6 = /^([\da-f]{0,4}:){2,7}[\da-f.]*(%[\w.-]+)?$/i;
const DOTTED = /^\d+(\.\d+){3}$/;
/** This pattern matches a pasted URL: a host, with an optional scheme, port and final slash. */
const PASTED = /^(?:[a-z][a-z\d+.-]*:\/\/)?(?:\[(.+)\]|([^:/]+))(?::(\d+))?\/?$/i;

export function isHost(entered: string): boolean {
  if (DOTTED.test(entered)) return entered.split('.').every((part) => Number(part) <= 255);
  return NAME.test(entered) || IPV6.test(entered);
}

/** Returns the host and port in `http://x:4001/`, or `null` if there is no host or a path would be lost. */
export function splitAddress(entered: string): { host: string; port: string | undefined } | null {
  const [, bracketed, plain, port] = PASTED.exec(entered.trim()) ?? [];
  const host = bracketed ?? plain ?? '';
  return isHost(host) ? { host, port } : null;
}

/** Defines a host name or address. The dialog flags a bad one, but it is still read, so that the fault can quote it. */
export function host(): Property<string> {
  return { ...text(), validationError: (entered) => (isHost(entered) ? null : { key: 'editor.notHost' }) };
}
