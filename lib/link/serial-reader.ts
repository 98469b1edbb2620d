import { readSync } from 'node:fs';
import { isRetryable, type Port } from './serial-binding';

/** The most that one read takes. Any further bytes stay in the driver for the next read. */
const READ_BYTES = 8192;

/**
 * Reads until the port closes or its device is unplugged. On Unix, serialport's own `read` loops forever on an
 * unplugged device and emits no event. So we read the descriptor directly, where a read of 0 bytes shows the unplug.
 */
export function readPort(port: Port, onData: (chunk: Buffer) => void, onGone: () => void): void {
  const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  // Only the Unix bindings have a poller. On Windows, serialport's own `read` is used.
  if (!('poller' in port)) {
    const next = (): void =>
      void port.read(buffer, 0, READ_BYTES).then(({ bytesRead }) => {
        onData(buffer.subarray(0, bytesRead));
        if (port.isOpen) next();
      }, onGone);
    return next();
  }
  const awaitBytes = (): void => {
    try {
      if (port.fd !== null) port.poller.once('readable', read);
    } catch {
      onGone();
    }
  };
  const read = (pollError: Error | null): void => {
    if (pollError || port.fd === null) return onGone();
    let count: number;
    try {
      count = readSync(port.fd, buffer, 0, READ_BYTES, null);
    } catch (error) {
      return isRetryable(error) ? awaitBytes() : onGone();
    }
    if (count === 0) return onGone();
    awaitBytes();
    onData(buffer.subarray(0, count));
  };
  awaitBytes();
}
