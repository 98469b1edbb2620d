import type { Config, Status } from '../protocol/words';
import type { LinkState } from '../link-state';
import type { Text } from '../util/text';
import type { DoubtConditions } from './doubt-tracker';

/** Holds the inputs of the alarm rules. An input is `null` if it is out of date or means nothing at the moment. */
export interface AlarmInputs {
  link: LinkState;
  /** This text says what is wrong with the link, and how to fix it. */
  fault: Text | null;
  /** This is how long the link has been failing, or `null` while it works. */
  outageMs: number | null;
  /** A fault must last this long before its alarm starts. The user sets it. */
  holdOffMs: number;
  status: Status | null;
  /** This is the status word if the RF front end is certain to be on. It may be off at power-up and around sleep. */
  rfStatus: Status | null;
  config: Config | null;
  hasFix: boolean | null;
  /** The receiver is still within the time that it is allowed for a fix after a start. */
  awaitsFirstFix: boolean;
  rtkLost: boolean | null;
  correctionsStale: boolean | null;
  lineErrors: boolean | null;
  restarted: boolean;
  overloaded: boolean | null;
  /** This text says how the receiver's settings differ from those that the user has configured. */
  drift: Text | null;
  /** The link is `connected`: sentences are arriving. */
  isLive: boolean;
  /** These are the signs that recent fixes may be wrong although they are valid. */
  doubts: DoubtConditions | null;
  signalDrop: boolean | null;
  /** The receiver sends sentences but no position, and a geos-in node waits for one. */
  lacksPositionOutput: boolean | null;
  /** For how long epochs have come since the alarms were taken over from another node, or `Infinity`. */
  sinceTakeoverMs: number;
}

export type Severity = 'error' | 'warning';

interface Rule {
  code: string;
  severity: Severity;
  /** Checks the alarm's condition. A result of `null` leaves the alarm as it is. */
  holds(inputs: AlarmInputs): boolean | null;
  /** Returns a specific cause, which replaces the alarm's standard start text. */
  cause?(inputs: AlarmInputs): Text | null;
  /** The alarm starts only when its condition has lasted for the hold-off time, measured in received epochs. */
  usesHoldOff?: boolean;
  /** The alarm is about the link. One outage raises only one such alarm. */
  isLinkAlarm?: boolean;
  /** A receiver's node that was redeployed needs this long to find the fault again, so the alarm cannot end sooner. */
  redetectMs?: number;
}

/** This time is longer than a search of all baud rates, so that the search raises no alarm. */
const CONNECT_MS = 20_000;

/**
 * Makes the rule of a link alarm. Once started, the alarm lasts for the whole outage, even if the link's state changes.
 */
function inOutage(holds: (link: LinkState, outageMs: number, holdOffMs: number) => boolean): Rule['holds'] {
  return ({ link, outageMs, holdOffMs }) => (outageMs === null ? false : holds(link, outageMs, holdOffMs) || null);
}

/** The gain control (AGC) of a system that is switched off does not matter. */
function gainFault(system: 'gps' | 'glonass', bit: 'agcGpsOk' | 'agcGlonassOk'): Rule['holds'] {
  return ({ rfStatus, config }) => rfStatus && config && config[system] && !rfStatus[bit];
}

/**
 * In fixed-position mode, a GeoS compares its own fix with the given position. That needs a fix and a finished average.
 */
function positionMismatch({ status, config }: AlarmInputs): boolean | null {
  if (!status || !config) return null;
  if (!config.fixedPosition) return false;
  return status.fixAvailable && !status.averaging ? !status.positionMatchesReference : null;
}

function datumRemedy({ doubts }: AlarmInputs): Text | null {
  return doubts?.datum === 'convertible' ? { key: 'alarms.convertibleDatum' } : null;
}

/**
 * The alarms are ordered worst first, and a cause comes before its consequences. docs/reference/alarms.md explains
 * each. The link state `ended` is a replayed log that is over. It counts as an outage only if it comes with a fault.
 */
// prettier-ignore
export const ALARMS = [
  { code: 'binary-protocol', severity: 'error', isLinkAlarm: true, holds: inOutage((link) => link === 'binary') },
  { code: 'link-down', severity: 'error', isLinkAlarm: true, cause: ({ fault }) => fault, holds: inOutage((link, ms, holdOffMs) => link === 'disconnected' && ms >= holdOffMs) },
  { code: 'no-data', severity: 'error', isLinkAlarm: true, cause: ({ fault }) => fault, holds: inOutage((link, ms) => link === 'silent' || link === 'ended' || (link !== 'disconnected' && ms >= CONNECT_MS)) },
  { code: 'antenna-disconnected', severity: 'error', holds: ({ rfStatus }) => rfStatus && rfStatus.antenna === 'disconnected' },
  { code: 'antenna-overloaded', severity: 'error', holds: ({ rfStatus }) => rfStatus && rfStatus.antenna === 'overloaded' },
  { code: 'pll', severity: 'error', holds: ({ rfStatus }) => rfStatus && !rfStatus.pllOk },
  { code: 'agc-gps', severity: 'error', holds: gainFault('gps', 'agcGpsOk') },
  { code: 'agc-glonass', severity: 'error', holds: gainFault('glonass', 'agcGlonassOk') },
  { code: 'no-fix', severity: 'error', usesHoldOff: true, holds: ({ hasFix, awaitsFirstFix }) => (hasFix ? false : hasFix === null || awaitsFirstFix ? null : true) },
  { code: 'position-mismatch', severity: 'error', holds: positionMismatch },
  { code: 'no-position-output', severity: 'warning', holds: ({ lacksPositionOutput }) => lacksPositionOutput },
  { code: 'spoofing-suspected', severity: 'warning', holds: ({ doubts }) => doubts && doubts.spoofing },
  { code: 'foreign-datum', severity: 'warning', redetectMs: 10_000, cause: datumRemedy, holds: ({ doubts }) => (doubts?.datum ? doubts.datum !== 'usual' : null) },
  { code: 'signal-drop', severity: 'warning', usesHoldOff: true, holds: ({ signalDrop }) => signalDrop },
  { code: 'line-overloaded', severity: 'warning', redetectMs: 30_000, holds: ({ overloaded }) => overloaded },
  { code: 'position-jumps', severity: 'warning', holds: ({ doubts }) => doubts && doubts.repeatedJumps },
  { code: 'time-jump', severity: 'warning', holds: ({ doubts }) => doubts && doubts.timeJump },
  { code: 'week-rollover', severity: 'warning', holds: ({ doubts }) => doubts && doubts.weekRollover },
  { code: 'corrections-stale', severity: 'warning', usesHoldOff: true, holds: ({ correctionsStale }) => correctionsStale },
  { code: 'rtk-lost', severity: 'warning', usesHoldOff: true, holds: ({ rtkLost }) => rtkLost },
  { code: 'line-errors', severity: 'warning', holds: ({ lineErrors }) => lineErrors },
  { code: 'restarted', severity: 'warning', holds: ({ restarted }) => restarted },
  { code: 'settings-drift', severity: 'warning', redetectMs: 30_000, cause: ({ drift }) => drift, holds: ({ drift, isLive }) => (isLive ? drift !== null : null) },
  { code: 'rtc', severity: 'warning', holds: ({ status }) => status && !status.rtcOk },
  { code: 'backup-ram', severity: 'warning', holds: ({ status }) => status && !status.backupRamOk },
] as const satisfies readonly Rule[];

export type AlarmCode = (typeof ALARMS)[number]['code'];
export type Alarm = Rule & { code: AlarmCode };

export interface AlarmChange {
  alarm: AlarmCode;
  active: boolean;
  severity: Severity;
}

/** Evaluates the alarm rules, and reports each start and each end once. */
export class AlarmEvaluator {
  /** Lists the active alarms, worst first. */
  active: Alarm[] = [];
  private readonly holdOffStarts = new Map<AlarmCode, number>();

  has(code: AlarmCode): boolean {
    return this.active.some((alarm) => alarm.code === code);
  }

  /** `epochTime` advances only when an epoch arrives, so one epoch without a fix and then silence raise no `no-fix`. */
  evaluate(inputs: AlarmInputs, epochTime: number): AlarmChange[] {
    const before = this.active;
    const after: Alarm[] = [];
    for (const alarm of ALARMS as readonly Alarm[]) {
      const holds = alarm.holds(inputs);
      const wasActive = before.includes(alarm);
      if (alarm.usesHoldOff && !holds) this.holdOffStarts.delete(alarm.code);
      // Link alarms come first in the table, so any alarm in `after` is a link alarm too.
      if (alarm.isLinkAlarm && after.length > 0) continue;
      const hasEnded = holds === false && inputs.sinceTakeoverMs >= (alarm.redetectMs ?? 0);
      if (wasActive ? !hasEnded : holds && this.mayStart(alarm, inputs, epochTime)) after.push(alarm);
    }
    return this.changeTo(after);
  }

  changeTo(after: Alarm[]): AlarmChange[] {
    const before = this.active;
    this.active = after;
    const changes = (list: Alarm[], other: Alarm[], active: boolean): AlarmChange[] =>
      list.filter((alarm) => !other.includes(alarm)).map(({ code, severity }) => ({ alarm: code, active, severity }));
    return [...changes(before, after, false), ...changes(after, before, true)];
  }

  private mayStart({ code, usesHoldOff, isLinkAlarm }: Alarm, { holdOffMs }: AlarmInputs, epochTime: number): boolean {
    // Only `binary-protocol` replaces an active link alarm, because it names the cause of the outage.
    if (isLinkAlarm) return code === 'binary-protocol' || !this.active.some((alarm) => alarm.isLinkAlarm);
    if (!usesHoldOff) return true;
    if (!this.holdOffStarts.has(code)) this.holdOffStarts.set(code, epochTime);
    return epochTime - (this.holdOffStarts.get(code) ?? epochTime) >= holdOffMs;
  }
}
