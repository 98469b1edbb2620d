import type { Config, Status } from '../protocol/words';
import type { LinkState } from '../link-state';
import type { Text } from '../util/text';
import type { Doubted } from './doubt-watch';

/** What the alarms are judged on. Whatever is old, or says nothing at this moment, is `null`. */
export interface Evidence {
  link: LinkState;
  /** What is wrong with the link, and what to do about it. */
  fault: Text | null;
  /** How long the link has been trying in vain; `null` while it is as it should be. */
  outageMs: number | null;
  holdOffMs: number;
  status: Status | null;
  /** The status word, when the radio is surely on: not at power-up, nor on the edge of sleep. */
  radio: Status | null;
  config: Config | null;
  hasFix: boolean | null;
  awaitsFirstFix: boolean;
  rtkLost: boolean | null;
  correctionsStale: boolean | null;
  lineErrors: boolean | null;
  restarted: boolean;
  overloaded: boolean | null;
  /** The kept settings that do not hold, in words. */
  drift: Text | null;
  isLive: boolean;
  doubted: Doubted | null;
  signalDrop: boolean | null;
}

export type Severity = 'error' | 'warning';

interface Rule {
  code: string;
  severity: Severity;
  /** `null` leaves the alarm as it is. */
  holds(evidence: Evidence): boolean | null;
  /** Its start text's `cause`, where the evidence knows more than the usual one. */
  cause?(evidence: Evidence): Text | null;
  /** It starts only when its cause has lasted for the hold-off, in epochs that really came. */
  heldOff?: boolean;
  /** One outage raises one of these. */
  ofLink?: boolean;
}

/** Longer than the search of all speeds. */
const CONNECT_MS = 20_000;

function inOutage(holds: (link: LinkState, outageMs: number, holdOffMs: number) => boolean): Rule['holds'] {
  return ({ link, outageMs, holdOffMs }) => (outageMs === null ? false : holds(link, outageMs, holdOffMs) || null);
}

function gainFault(system: 'gps' | 'glonass', bit: 'agcGpsOk' | 'agcGlonassOk'): Rule['holds'] {
  return ({ radio, config }) => radio && config && config[system] && !radio[bit];
}

function positionMismatch({ status, config }: Evidence): boolean | null {
  if (!status || !config) return null;
  if (!config.fixedPosition) return false;
  return status.fixAvailable && !status.averaging ? !status.positionMatchesReference : null;
}

function datumRemedy({ doubted }: Evidence): Text | null {
  return doubted?.datum === 'convertible' ? { key: 'alarms.convertibleDatum' } : null;
}

/** Worst first: a cause stands before what follows from it. */
// prettier-ignore
export const ALARMS = [
  { code: 'binary-protocol', severity: 'error', ofLink: true, holds: inOutage((link) => link === 'binary') },
  { code: 'link-down', severity: 'error', ofLink: true, cause: ({ fault }) => fault, holds: inOutage((link, ms, holdOffMs) => link === 'disconnected' && ms >= holdOffMs) },
  { code: 'no-data', severity: 'error', ofLink: true, cause: ({ fault }) => fault, holds: inOutage((link, ms) => link === 'silent' || link === 'ended' || (link !== 'disconnected' && ms >= CONNECT_MS)) },
  { code: 'antenna-disconnected', severity: 'error', holds: ({ radio }) => radio && radio.antenna === 'disconnected' },
  { code: 'antenna-overloaded', severity: 'error', holds: ({ radio }) => radio && radio.antenna === 'overloaded' },
  { code: 'pll', severity: 'error', holds: ({ radio }) => radio && !radio.pllOk },
  { code: 'agc-gps', severity: 'error', holds: gainFault('gps', 'agcGpsOk') },
  { code: 'agc-glonass', severity: 'error', holds: gainFault('glonass', 'agcGlonassOk') },
  { code: 'no-fix', severity: 'error', heldOff: true, holds: ({ hasFix, awaitsFirstFix }) => (hasFix ? false : hasFix === null || awaitsFirstFix ? null : true) },
  { code: 'position-mismatch', severity: 'error', holds: positionMismatch },
  { code: 'spoofing-suspected', severity: 'warning', holds: ({ doubted }) => doubted && doubted.spoofing },
  { code: 'foreign-datum', severity: 'warning', cause: datumRemedy, holds: ({ doubted }) => (doubted?.datum ? doubted.datum !== 'usual' : null) },
  { code: 'signal-drop', severity: 'warning', heldOff: true, holds: ({ signalDrop }) => signalDrop },
  { code: 'line-overloaded', severity: 'warning', holds: ({ overloaded }) => overloaded },
  { code: 'position-jumps', severity: 'warning', holds: ({ doubted }) => doubted && doubted.leaps },
  { code: 'time-jump', severity: 'warning', holds: ({ doubted }) => doubted && doubted.timeJump },
  { code: 'week-rollover', severity: 'warning', holds: ({ doubted }) => doubted && doubted.weekRollover },
  { code: 'corrections-stale', severity: 'warning', heldOff: true, holds: ({ correctionsStale }) => correctionsStale },
  { code: 'rtk-lost', severity: 'warning', heldOff: true, holds: ({ rtkLost }) => rtkLost },
  { code: 'line-errors', severity: 'warning', holds: ({ lineErrors }) => lineErrors },
  { code: 'restarted', severity: 'warning', holds: ({ restarted }) => restarted },
  { code: 'settings-drift', severity: 'warning', cause: ({ drift }) => drift, holds: ({ drift, isLive }) => (isLive ? drift !== null : null) },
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

/** Turns evidence into starts and ends, each said once. */
export class AlarmBoard {
  /** Worst first. */
  active: Alarm[] = [];
  private readonly heldSince = new Map<AlarmCode, number>();

  has(code: AlarmCode): boolean {
    return this.active.some((alarm) => alarm.code === code);
  }

  /** `epochTime` moves only when an epoch comes, so that one void epoch before a silence raises nothing. */
  judge(evidence: Evidence, epochTime: number): AlarmChange[] {
    const before = this.active;
    const after: Alarm[] = [];
    for (const alarm of ALARMS as readonly Alarm[]) {
      const holds = alarm.holds(evidence);
      const wasActive = before.includes(alarm);
      if (alarm.heldOff && !holds) this.heldSince.delete(alarm.code);
      if (alarm.ofLink && after.length > 0) continue;
      if (wasActive ? holds !== false : holds && this.mayStart(alarm, evidence, epochTime)) after.push(alarm);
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

  private mayStart({ code, heldOff, ofLink }: Alarm, { holdOffMs }: Evidence, epochTime: number): boolean {
    // Binary output is the one finding that is worth replacing an outage's alarm for.
    if (ofLink) return code === 'binary-protocol' || !this.active.some((alarm) => alarm.ofLink);
    if (!heldOff) return true;
    if (!this.heldSince.has(code)) this.heldSince.set(code, epochTime);
    return epochTime - (this.heldSince.get(code) ?? epochTime) >= holdOffMs;
  }
}
