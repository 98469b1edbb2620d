import { GeosError } from '../util/errors';
import type { Command } from '../protocol/commands';
import { lineAfter } from '../protocol/line-load';
import { isAwake, NEXT_WAKE_MS, retryWhileAwake } from './readiness';
import { type Exchange, REPLY_MS } from './exchange';

/** `drain` returns while the last bytes are still in a USB adapter, and a change of speed would garble them. */
const ADAPTER_MS = 200;
/** How long a change of speed takes is not documented. */
const CHANGE_MS = 8000;
const SEARCH_MS = 20_000;

/** Sends a change of speed or stop bits, follows it at our end, and waits for the receiver there. */
export async function changeLine(exchange: Exchange, command: Command): Promise<void> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  if (silence.maySleep && !(await retryWhileAwake(exchange, () => isAwake(exchange))))
    throw exchange.noAnswerError('NQUERY');
  const wanted = lineAfter(connection.link.settings, command);
  // It may empty its buffer at the old speed first, or fall asleep before it has changed.
  const waitMs = CHANGE_MS + exchange.backlogMs + (silence.sleepMode === 'relaxed-fix' ? NEXT_WAKE_MS : 0);
  await exchange.send(command.mnemonic);
  await exchange.pause(ADAPTER_MS);
  await connection
    .switchLine(wanted, waitMs)
    .catch(() => Promise.reject(new GeosError('GEOS_NOT_CONNECTED', 'linkLost')));
  const hasOutput = exchange.watchForOutput();
  const isFound = (): boolean => hasOutput() || connection.fault?.kind === 'cutShort';
  await queryUntilFound(exchange, isFound, waitMs);
  if (!(await exchange.waitFor(isFound, SEARCH_MS))) {
    throw new GeosError('GEOS_TIMEOUT', 'lostAfterChange', { command: command.mnemonic });
  }
  const { baudRate } = connection.link.settings;
  if (baudRate !== wanted.baudRate) {
    throw new GeosError('GEOS_NOT_CONFIRMED', 'otherSpeed', { command: command.mnemonic, baudRate });
  }
}

/** Its output may be rare, so it is asked; but not while noise shows it at another speed, where a query is noise too. */
async function queryUntilFound(exchange: Exchange, isFound: () => boolean, ms: number): Promise<void> {
  const { connection, device, clock } = exchange;
  const lastAt = clock.now() + ms - REPLY_MS;
  while (clock.now() < lastAt) {
    const { noiseBytes } = connection.pipeline;
    if (await exchange.waitFor(isFound, REPLY_MS)) return;
    if (connection.pipeline.noiseBytes > noiseBytes || connection.state === 'searching') continue;
    if (device.observer.silence.sleepMode === 'fix-by-request') await exchange.write('PSM ON');
    await exchange.write('NQUERY');
  }
}
