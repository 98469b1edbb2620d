// A device is whatever sends positions under one topic. This is the part of it that trips and zones share.
import {
  type FilterSink,
  type FilterState,
  type IgnoredReason,
  newFilterState,
  PositionFilter,
} from '../positions/filter/filter';
import type { Report } from '../positions/report';
import type { Step } from '../positions/sample';
import { SourceMonitor, type SourceProblem } from '../positions/source-monitor';

/** This is plain JSON, and is changed in place. */
export interface DeviceState {
  /** The name in events and files. */
  name: string;
  /** The id of the receiver whose name is the topic. It lets the state follow a rename. */
  receiverId: string | null;
  filter: FilterState;
}

/**
 * Says what has changed the state, and so how soon it must be saved: a control message, an event that must not be sent
 * twice, some metres of travel, or a report that has changed no result.
 */
export type Change = 'command' | 'event' | 'travel' | 'report';

export interface DeviceContext {
  /** Returns milliseconds that never jump. */
  now(): number;
  /** This is called once for each device and kind of problem. */
  onProblem(name: string, problem: SourceProblem): void;
  /** A `null` topic means the state that all topics share. */
  onChanged(topic: string | null, change: Change): void;
}

export function newDeviceState(name: string): DeviceState {
  return { name, receiverId: null, filter: newFilterState() };
}

export abstract class Device<State extends DeviceState, Context extends DeviceContext> implements FilterSink {
  problem: SourceProblem | null = null;
  readonly filter: PositionFilter;
  private readonly monitor: SourceMonitor;
  private reportedProblems: SourceProblem[] = [];

  /** The topic changes when a receiver is renamed. */
  constructor(
    public topic: string,
    readonly state: State,
    protected readonly context: Context,
  ) {
    this.filter = new PositionFilter(state.filter, this);
    this.monitor = new SourceMonitor(this.filter);
  }

  abstract needsOutlierTest(report: Report): boolean;
  abstract onTime(at: number): void;
  abstract onStep(step: Step): void;

  /** Returns why the report's position was not used, or `null`. */
  add(report: Report): IgnoredReason | null {
    const now = this.context.now();
    this.state.name = report.name ?? this.state.name;
    const ignored = this.filter.add(report);
    this.monitor.record(report, ignored, now);
    this.updateProblem(now);
    this.context.onChanged(this.topic, 'report');
    return ignored;
  }

  /** Reacts to the time that has passed on the host's clock. */
  tick(now: number): void {
    this.updateProblem(now);
  }

  private updateProblem(now: number): void {
    const problem = (this.problem = this.monitor.problem(now));
    if (problem === null || this.reportedProblems.includes(problem)) return;
    this.reportedProblems = [...this.reportedProblems, problem];
    this.context.onProblem(this.state.name, problem);
  }
}
