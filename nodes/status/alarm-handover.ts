// Carries active alarms across a deploy, so that each start gets its end, and that only when the fault is gone.
import type { Node } from 'node-red';
import type { Alarm } from '../../lib/health/alarms';
import type { Health } from '../../lib/health/health';
import type { ReportSink } from '../../lib/health/reporter';
import type { Cancel } from '../../lib/util/clock';
import type { DeployHandover } from '../shared/deploy-handover';
import type { Runtime } from '../shared/runtime';

export interface Monitored {
  name: string;
  /** Identifies the receiver's link and model. It is `null` for a topic of messages. */
  source: string | null;
  health: Health;
}

export class AlarmHandover {
  private cancelEnds: Cancel | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly store: DeployHandover<Monitored[]>,
    private readonly sink: ReportSink,
  ) {}

  /** Passes on what the node monitored, when it stops. */
  leave(monitored: Monitored[]): void {
    this.cancelEnds?.();
    const alarmed = monitored.filter(({ health }) => health.alarms.active.length > 0);
    if (alarmed.length > 0) this.store.put(this.node, alarmed);
  }

  /** Takes the alarms that were left. `successorOf` gives what the node now monitors in place of each, if anything. */
  takeOver(successorOf: (earlier: Monitored) => Monitored | null): void {
    const ended: [name: string, Alarm][] = [];
    for (const earlier of this.store.take(this.node) ?? []) {
      const successor = successorOf(earlier);
      // A user who changes the link's settings may be trying to end its alarm. Other alarms were of another receiver.
      const goesOn = (alarm: Alarm): boolean =>
        successor !== null && (successor.source === earlier.source || alarm.isLinkAlarm === true);
      const { active } = earlier.health.alarms;
      successor?.health.takeOver(earlier.health, active.filter(goesOn));
      for (const alarm of active) if (!goesOn(alarm)) ended.push([earlier.name, alarm]);
    }
    // The ends are deferred, because the nodes wired to this one may not exist yet.
    if (ended.length > 0)
      this.cancelEnds = this.runtime.clock.after(0, () => ended.forEach((each) => this.end(...each)));
  }

  private end(name: string, { code, severity }: Alarm): void {
    const values = { name, alarm: { key: `status.alarm.${code}` } };
    this.sink.alarm({ alarm: code, active: false, severity, text: { key: 'alarms.notMonitored', values } }, name);
  }
}
