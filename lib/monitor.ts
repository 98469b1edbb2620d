import { type Clock, Timer } from './util/clock';
import type { Connection } from './connection/connection';
import type { Device } from './control/device';
import type { Keeper } from './control/keeper';
import { Health, type HealthLimits } from './health/health';
import { type Counters, Reporter, type ReportSink } from './health/reporter';

export const CHECK_MS = 500;

interface Watched {
  name: string;
  clock: Clock;
  connection: Connection;
  device: Device;
  keeper: Keeper;
}

/** Follows the health of a receiver on a link of ours, by listening. */
export class Monitor {
  readonly reporter: Reporter;
  readonly stop: () => void;

  /** `onUpdate` is called when something may have changed, for a display. */
  constructor(receiver: Watched, limits: HealthLimits, sink: ReportSink, onUpdate?: (health: Health) => void) {
    const { name, clock, connection, device, keeper } = receiver;
    const { observer, replies } = device;
    const model = device.model === 'auto' || device.model === 'other' ? null : device.model;
    const health = new Health(limits, { model, silence: observer.silence, connection, keeper }, clock.now());
    const counters = (): Counters => ({ ...connection.pipeline.counters, reconnects: connection.reconnects });
    const reporter = (this.reporter = new Reporter(name, health, counters, clock, sink));
    const update = (): void => {
      reporter.update();
      onUpdate?.(health);
    };

    const unwatch = observer.subscribe(health, update);
    if (connection.state === 'connected' || connection.state === 'asleep') {
      for (const { sentence, at } of Object.values(replies.latest)) health.addSentence(sentence, at);
    }
    keeper.on('drift', update);
    const ticker = new Timer(clock);
    ticker.repeat(CHECK_MS, update);
    this.stop = () => {
      unwatch();
      keeper.off('drift', update);
      ticker.stop();
      reporter.stop();
    };
  }
}
