import type { SerialPort } from 'serialport';
import { messageOf } from '../util/errors';
import { Fault } from './link';
import { busyFault } from './port-holder';

type Binding = typeof SerialPort.binding;
export type Port = Awaited<ReturnType<Binding['open']>>;

/** Loads serialport on first use, so that a broken native binding leaves the other transports working. */
export function loadBinding(): Binding {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return (require('serialport') as { SerialPort: typeof SerialPort }).SerialPort.binding;
  } catch (error) {
    throw new Fault('binding', { reason: messageOf(error).split('\n')[0] });
  }
}

export function isRetryable(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'EAGAIN' || code === 'EINTR';
}

/**
 * Classifies an error by its text, because the binding gives no code. Windows reports a busy port as "Access denied".
 */
export function faultOfOpening(error: unknown, baudRate: number): Fault {
  const text = messageOf(error);
  if (/no such (file|device)|file not found/i.test(text)) return new Fault('missing');
  if (/permission denied|not permitted/i.test(text)) return new Fault('permission');
  if (/cannot lock|resource busy|access denied/i.test(text)) return busyFault(null);
  // SetCommState is the Windows call that sets the baud rate.
  if (/baud ?rate|SetCommState/i.test(text)) return new Fault('speedRefused', { baudRate, reason: text });
  return Fault.from(error);
}
