import { type Clock, Timer } from '../util/clock';
import type { Connection } from '../connection/connection';
import type { Commander } from './commander';
import type { Device } from './device';

/**
 * A reply younger than this share of the interval saves a poll. It is below 1, because the reply to our own last poll
 * is a little younger than one interval.
 */
const FRESH_SHARE = 0.75;

interface PolledReceiver {
  clock: Clock;
  connection: Connection;
  device: Device;
  commander: Commander;
}

/**
 * Queries a receiver's status (RQUERY) and output settings (NQUERY) on connecting, after a restart, and at an interval.
 */
export class Poller {
  private readonly timer: Timer;

  /** `afterPoll` is called at each interval, once the replies have arrived or timed out. */
  constructor(
    private readonly receiver: PolledReceiver,
    intervalMs: number,
    afterPoll?: () => void,
  ) {
    const { clock, connection, device, commander } = receiver;
    this.timer = new Timer(clock);
    this.timer.repeat(intervalMs, () => {
      // The age counts from the latest reply to any caller, so that several pollers share one set of queries.
      const isFresh = clock.now() - (device.replies.latest.NQUERY?.at ?? -Infinity) < intervalMs * FRESH_SHARE;
      void (isFresh ? Promise.resolve() : commander.poll()).then(() => this.timer.running && afterPoll?.());
    });
    // The commander skips a poll unless the receiver is sending, so any change of state may ask for one.
    connection.on('state', this.poll);
    device.on('restart', this.poll);
    this.poll();
  }

  stop(): void {
    this.timer.stop();
    this.receiver.connection.off('state', this.poll);
    this.receiver.device.off('restart', this.poll);
  }

  private readonly poll = (): void => void this.receiver.commander.poll();
}
