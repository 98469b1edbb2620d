import { GeosError } from '../util/errors';
import type { Command } from '../protocol/commands';
import { lineAfter } from '../protocol/line-load';
import { isAwake, NEXT_WAKE_MS, retryWhileAwake } from './readiness';
import { type Exchange, REPLY_MS } from './exchange';

/**
 * Our port keeps its old baud rate for this long after the command. A write resolves while its last bytes are still in
 * a USB adapter, and a new rate would garble them.
 */
const ADAPTER_MS = 200;
/** The GeoS-5 manual does not say how long a change takes, so this is generous. Tests cover a change of 5 s. */
const CHANGE_MS = 8000;
/** If no output comes at the new rate, the connection listens at all the others, which takes up to 15 s. */
const SEARCH_MS = 20_000;

/** Commands a new baud rate or stop bits, sets our port to match, and waits for the receiver's output. */
export async function changeLine(exchange: Exchange, command: Command): Promise<void> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  // A sleeping receiver would miss the command, and our port would then be at the wrong rate.
  if (silence.maySleep && !(await retryWhileAwake(exchange, () => isAwake(exchange))))
    throw exchange.noAnswerError('NQUERY');
  const wanted = lineAfter(connection.link.settings, command);
  // The receiver may first empty its send buffer at the old rate. In relaxed-fix power saving it may also fall asleep
  // before it has switched, and wake by itself later.
  const waitMs = CHANGE_MS + exchange.backlogMs + (silence.sleepMode === 'relaxed-fix' ? NEXT_WAKE_MS : 0);
  await exchange.send(command.mnemonic);
  await exchange.pause(ADAPTER_MS);
  await connection
    .switchLine(wanted, waitMs)
    .catch(() => Promise.reject(new GeosError('GEOS_NOT_CONNECTED', 'linkLost')));
  const hasOutput = exchange.watchForOutput();
  // Even truncated sentences (`cutShort`) show that the baud rate is right.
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

/**
 * Queries the receiver until it is found, because its own output may come only every 20 s. No query is sent during
 * noise or a search of baud rates, since a receiver at another rate could not read it.
 */
async function queryUntilFound(exchange: Exchange, isFound: () => boolean, ms: number): Promise<void> {
  const { connection, device, clock } = exchange;
  const lastAt = clock.now() + ms - REPLY_MS;
  while (clock.now() < lastAt) {
    const { noiseBytes } = connection.pipeline;
    if (await exchange.waitFor(isFound, REPLY_MS)) return;
    if (connection.pipeline.noiseBytes > noiseBytes || connection.state === 'searching') continue;
    // In this power-saving mode, the receiver sleeps until `PSM ON` wakes it.
    if (device.observer.silence.sleepMode === 'fix-by-request') await exchange.write('PSM ON');
    await exchange.write('NQUERY');
  }
}
