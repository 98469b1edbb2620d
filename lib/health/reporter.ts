import { type Clock, Timer } from '../util/clock';
import type { Text } from '../util/text';
import type { AlarmChange } from './alarms';
import type { Health, HealthSnapshot } from './health';
import type { LineCounters } from '../fixes/pipeline';

export type Counters = LineCounters & { reconnects: number };
/** A report is the whole health of a receiver at one moment. An alarm event is the start or end of one alarm. */
export type Report = { name: string } & HealthSnapshot & { counters: Counters };
export type AlarmEvent = AlarmChange & { text: Text };

export interface ReportSink {
  report(report: Report): void;
  alarm(event: AlarmEvent, name: string): void;
}

/** Changes within this time, such as the two replies to a poll, are merged into one report. */
const MERGE_MS = 100;
/** A reply may be lost, so a report waits no longer than this for it. */
const LONGEST_HOLD_MS = 1000;

/** Emits the health of one receiver: alarms at once, and reports after a change or on request. */
export class Reporter {
  /** While this returns true, a report of changes waits up to `LONGEST_HOLD_MS` for the outstanding replies. */
  expectsReplies = (): boolean => false;

  private readonly mergeTimer: Timer;
  private reportedSignature: string;

  constructor(
    private readonly name: string,
    private readonly health: Health,
    private readonly counters: () => Counters,
    private readonly clock: Clock,
    private readonly sink: ReportSink,
  ) {
    this.mergeTimer = new Timer(clock);
    this.reportedSignature = health.signature;
  }

  get report(): Report {
    return structuredClone({ name: this.name, ...this.health.snapshot, counters: this.counters() });
  }

  get activeAlarms(): Omit<AlarmEvent, 'active'>[] {
    return this.health.alarms.active.map(({ code, severity }) => ({
      alarm: code,
      severity,
      text: this.health.textOf(code, this.name),
    }));
  }

  /** Evaluates the alarms. The owner calls this after each input to `Health`, and periodically. */
  update(): void {
    this.emitAlarms(this.health.evaluate(this.clock.now()));
    if (!this.mergeTimer.running && this.health.signature !== this.reportedSignature) this.scheduleReport(0);
  }

  /** Sends a report now. With `changesOnly`, it does so only if the health has changed since the last one. */
  send(changesOnly: boolean): void {
    this.update();
    if (!changesOnly || this.health.signature !== this.reportedSignature) this.sink.report(this.take());
  }

  /** Returns a report that the caller will send, and marks its changes as reported. */
  take(): Report {
    this.update();
    this.mergeTimer.stop();
    this.reportedSignature = this.health.signature;
    return this.report;
  }

  stop(): void {
    this.mergeTimer.stop();
  }

  /** Ends all alarms of a receiver that is no longer monitored, so that none stays latched in later nodes. */
  endAlarms(): void {
    this.emitAlarms(this.health.alarms.changeTo([]));
  }

  private emitAlarms(changes: AlarmChange[]): void {
    for (const change of changes) {
      const { alarm, active } = change;
      const text = active
        ? this.health.textOf(alarm, this.name)
        : { key: `alarms.${alarm}.end`, values: { name: this.name } };
      this.sink.alarm({ ...change, text }, this.name);
    }
  }

  private scheduleReport(waitedMs: number): void {
    this.mergeTimer.start(MERGE_MS, () => {
      if (this.expectsReplies() && waitedMs < LONGEST_HOLD_MS) this.scheduleReport(waitedMs + MERGE_MS);
      else this.send(true);
    });
  }
}
