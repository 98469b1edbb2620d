// Decides which of one device's reports to use. A report with a position passes these stages, in this order:
//
// 1. time-order.ts ignores late and repeated reports, and holds back one that is dated in the future.
// 2. `isCoarse` in outliers.ts ignores a cell-tower position near an accurate one.
// 3. timeline.ts marks gaps, and gives each position its margin of error and a usable speed.
// 4. `testSample` in outliers.ts ignores a position that the device cannot have travelled to.
import type { Report } from '../report';
import type { Sample, Step } from '../sample';
import { ReportIntervals } from './intervals';
import { acceptSample, isCoarse, newOutlierState, type OutlierState, testSample } from './outliers';
import {
  newTimeOrderState,
  type PositionReport,
  type SourceTime,
  type TimeFault,
  TimeOrder,
  type TimeOrderSink,
  type TimeOrderState,
} from './time-order';
import { newTimelineState, nextSample, type TimelineState } from './timeline';

export type IgnoredReason = TimeFault | 'outlier';

/** This is plain JSON, and is changed in place. */
export interface FilterState {
  intervals: number[];
  order: TimeOrderState;
  timeline: TimelineState;
  /** This is `null` until the first position. */
  outlierTest: OutlierState | null;
}

export interface FilterSink {
  /** Says which reports must pass the outlier test. One that its source doubts always must. */
  needsOutlierTest(report: Report): boolean;
  /** The source's own time has reached `at`. A log shows a silence only in this way. */
  onTime(at: number): void;
  onStep(step: Step): void;
}

export function newFilterState(): FilterState {
  return { intervals: [], order: newTimeOrderState(), timeline: newTimelineState(), outlierTest: null };
}

export class PositionFilter implements TimeOrderSink {
  readonly intervals: ReportIntervals;
  private readonly order: TimeOrder;
  /** The last report that passed the first stage was rejected by a later one. */
  private wasOutlier = false;

  constructor(
    private readonly state: FilterState,
    private readonly sink: FilterSink,
  ) {
    this.intervals = new ReportIntervals(state.intervals);
    this.order = new TimeOrder(state.order, this.intervals, this);
  }

  get isLive(): boolean {
    return this.order.isLive;
  }

  get lastAccepted(): Sample | null {
    return this.state.outlierTest?.accepted.last ?? null;
  }

  /** Returns the source's date when the host's is `hostDate`, or the host's own if the source gives none. */
  sourceDate(hostDate: number): number {
    const { newest } = this.state.order;
    return newest?.date == null ? hostDate : newest.date + Math.max(0, hostDate - newest.arrival);
  }

  /** Returns why the report's position is not used. A report with no position, or a doubtful one, needs no reason. */
  add(report: Report): IgnoredReason | null {
    if (report.isNewStream) this.state.order.isNewStream = true;
    // The time of a doubtful report could be as wrong as its position.
    if (report.doubt === 'other') return null;
    if (report.position) return this.order.add(report as PositionReport) ?? (this.wasOutlier ? 'outlier' : null);
    const at = this.order.timeOfVoid(report);
    if (at !== null) this.sink.onTime(at);
    return null;
  }

  onInOrder(report: PositionReport, time: SourceTime, isRestart: boolean): void {
    this.wasOutlier = !this.addInOrder(report, time, isRestart);
  }

  /** Runs the stages after the first, and returns whether the position was accepted. */
  private addInOrder(report: PositionReport, time: SourceTime, isRestart: boolean): boolean {
    const { state, sink } = this;
    const test = isRestart ? null : state.outlierTest;
    if (test && !report.isSatelliteFix && isCoarse(test, report.position)) {
      sink.onTime(time.at);
      return false;
    }
    const sample = nextSample(state.timeline, this.intervals, report.position, time, test === null);
    sink.onTime(time.at);
    const isDoubted = report.doubt === 'jump';
    let step: Step | null;
    if (!test) step = this.restartAt(sample);
    else if (isDoubted || sink.needsOutlierTest(report)) step = testSample(test, sample, isDoubted);
    else step = acceptSample(test, sample);
    if (step) sink.onStep(step);
    return step !== null;
  }

  private restartAt(sample: Sample): Step {
    const previous = this.lastAccepted;
    this.state.outlierTest = newOutlierState(sample);
    return { previous, from: sample, to: sample, previousPace: null };
  }
}
