import { type Clock, Timer } from './util/clock';
import type { Connection } from './connection/connection';
import type { Device } from './control/device';
import type { SettingsReconciler } from './control/settings-reconciler';
import { Health, type HealthLimits } from './health/health';
import { type Counters, Reporter, type ReportSink } from './health/reporter';

/** Some alarms depend on time alone, so health is also checked at this interval, which bounds their delay. */
export const CHECK_MS = 500;

interface MonitoredReceiver {
  name: string;
  clock: Clock;
  connection: Connection;
  device: Device;
  reconciler: SettingsReconciler;
  gates: ReadonlySet<unknown>;
}

/**
 * Tracks the health of a connected receiver, and passes status reports and alarms to `sink`. It only listens, and sends
 * no queries.
 */
export class Monitor {
  readonly health: Health;
  readonly reporter: Reporter;
  readonly stop: () => void;

  /** `onUpdate` is called whenever the health may have changed, so that a display can refresh. */
  constructor(receiver: MonitoredReceiver, limits: HealthLimits, sink: ReportSink, onUpdate?: () => void) {
    const { name, clock, connection, device, reconciler } = receiver;
    const { observer, replies } = device;
    // Neither `auto` nor `other` names a model.
    const model = device.model === 'auto' || device.model === 'other' ? null : device.model;
    const { silence, positions } = observer;
    const state = { model, silence, positions, connection, reconciler, isFixAwaited: () => receiver.gates.size > 0 };
    const health = (this.health = new Health(limits, state, clock.now()));
    const counters = (): Counters => ({ ...connection.pipeline.counters, reconnects: connection.reconnects });
    const reporter = (this.reporter = new Reporter(name, health, counters, clock, sink));
    const update = (): void => {
      reporter.update();
      onUpdate?.();
    };

    const unwatch = observer.subscribe(health, update);
    // Replies to status queries are rare, so a monitor that starts late is given the latest ones.
    if (connection.state === 'connected' || connection.state === 'asleep') {
      for (const { sentence, at } of Object.values(replies.latest)) health.addSentence(sentence, at);
    }
    // `drift` is a change in which of the configured settings are not in effect on the receiver.
    reconciler.on('drift', update);
    const ticker = new Timer(clock);
    ticker.repeat(CHECK_MS, update);
    this.stop = () => {
      unwatch();
      reconciler.off('drift', update);
      ticker.stop();
      reporter.stop();
    };
  }
}
