import { type Clock, Timer } from '../util/clock';
import type { Text } from '../util/text';
import type { AlarmChange } from './alarms';
import type { Health, Picture } from './health';
import type { LineCounters } from '../fixes/pipeline';

export type Counters = LineCounters & { reconnects: number };
export type Report = { name: string } & Picture & { counters: Counters };
export type AlarmEvent = AlarmChange & { text: Text };

export interface ReportSink {
  report(report: Report): void;
  alarm(event: AlarmEvent, name: string): void;
}

/** Changes this close together, such as the two replies to a poll, make one report. */
const GATHER_MS = 100;
const LONGEST_HOLD_MS = 1000;

/** Decides when one receiver's health is told: alarms at once, reports on change or when asked. */
export class Reporter {
  /** While this holds, a report of changes waits a little for the replies that are on their way. */
  expectsReplies = (): boolean => false;

  private readonly gathering: Timer;
  private reported: string;

  constructor(
    private readonly name: string,
    private readonly health: Health,
    private readonly counters: () => Counters,
    private readonly clock: Clock,
    private readonly sink: ReportSink,
  ) {
    this.gathering = new Timer(clock);
    this.reported = health.signature;
  }

  get report(): Report {
    return structuredClone({ name: this.name, ...this.health.picture, counters: this.counters() });
  }

  get activeAlarms(): Omit<AlarmEvent, 'active'>[] {
    return this.health.board.active.map(({ code, severity }) => ({
      alarm: code,
      severity,
      text: this.health.textOf(code, this.name),
    }));
  }

  /** Call after anything that the health was told, and now and then. */
  update(): void {
    this.tell(this.health.judge(this.clock.now()));
    if (!this.gathering.running && this.health.signature !== this.reported) this.gather(0);
  }

  send(changesOnly: boolean): void {
    this.update();
    if (!changesOnly || this.health.signature !== this.reported) this.sink.report(this.take());
  }

  /** A report for the caller to send. */
  take(): Report {
    this.update();
    this.gathering.stop();
    this.reported = this.health.signature;
    return this.report;
  }

  stop(): void {
    this.gathering.stop();
  }

  /** For a receiver that is no longer watched, so that nothing stays latched further on. */
  endAlarms(): void {
    this.tell(this.health.board.changeTo([]));
  }

  private tell(changes: AlarmChange[]): void {
    for (const change of changes) {
      const { alarm, active } = change;
      const text = active
        ? this.health.textOf(alarm, this.name)
        : { key: `alarms.${alarm}.end`, values: { name: this.name } };
      this.sink.alarm({ ...change, text }, this.name);
    }
  }

  private gather(waited: number): void {
    this.gathering.start(GATHER_MS, () => {
      if (this.expectsReplies() && waited < LONGEST_HOLD_MS) this.gather(waited + GATHER_MS);
      else this.send(true);
    });
  }
}
