import type { Receiver } from '../../lib/receiver';
import { LastGoodFix } from '../shared/last-good-fix';
import { type Condition, conditionOf, type SourceFacts } from '../shared/sources';
import { Capture } from './capture';
import { HealthWatch } from './health-watch';
import { LiveView } from './live-view';
import type { Snapshot } from './snapshot';

const UNUSED: Condition = { level: 'unused', status: 'notInUse' };

/** Holds what the sidebar needs of one receiver. */
export class DeployedReceiver {
  /** These two always run, because the user opens the sidebar after the fault. */
  readonly capture = new Capture();
  readonly lastGood = new LastGoodFix();
  private readonly health: HealthWatch;
  private view: LiveView | null = null;

  constructor(
    readonly id: string,
    readonly receiver: Receiver,
  ) {
    this.health = new HealthWatch(receiver);
    receiver.connection.on('bytes', (chunk) => this.capture.add(chunk));
    receiver.connection.on('fix', (fix) => this.lastGood.add(fix, receiver.clock.now()));
  }

  snapshot(): Snapshot {
    this.view ??= new LiveView(this.receiver, () => (this.view = null));
    return this.view.snapshot(this.health.assess());
  }

  facts(): SourceFacts {
    const { name, isInUse, clock } = this.receiver;
    const facts = { name, receiverId: this.id, position: this.lastGood.positionAt(clock.now()) };
    if (!isInUse) return { ...facts, condition: UNUSED };
    const { monitor, verdict } = this.health.assess();
    return { ...facts, condition: conditionOf(verdict), alarms: monitor.health.alarms.active.map(({ code }) => code) };
  }

  stop(): void {
    this.view?.stop();
    this.health.stop();
  }
}
