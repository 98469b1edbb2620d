import type { Reject } from '../protocol/framer';
import type { Quality } from '../protocol/quality';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Output } from '../protocol/sentences/nquery';
import type { RQUERY } from '../protocol/sentences/rquery';
import type { Config, Status } from '../protocol/words';
import { type Alarm, AlarmEvaluator, type AlarmChange, type AlarmCode, type AlarmInputs } from './alarms';
import { ErrorRate } from './error-rate';
import type { Text } from '../util/text';
import { DoubtTracker } from './doubt-tracker';
import type { FixSummary, HealthFix } from './health-fix';
import type { PositionWatchdog } from './position-watchdog';
import { SignalDropDetector } from './signal-drop-detector';
import type { Facts, VerdictFix } from './verdict';
import type { LinkState } from '../link-state';
import { EXPIRY_MS, ReceiverTime } from '../fixes/receiver-time';
import { millisOfDay } from '../protocol/calendar';

export interface HealthLimits {
  firstFixMs: number;
  /** A fault must last this long before its alarm starts. The user sets it. */
  holdOffMs: number;
  /** The age is in seconds, as in a fix. */
  maxCorrectionAge: number;
  /** A reply to RQUERY or NQUERY is discarded after this time. */
  replyLifeMs: number;
}

export interface HealthSnapshot {
  link: LinkState;
  ok: boolean;
  alarms: AlarmCode[];
  model: string | null;
  firmware: string | null;
  firmwareDate: string | null;
  status: Status | null;
  config: Config | null;
  output: Output | null;
  fix: FixSummary | null;
}

/** `Health` reads this state of the receiver on demand. The last three exist only if a geos-receiver owns the link. */
export interface ReceiverState {
  model: string | null;
  /** `maySleep` is true while the receiver may be in a power-saving mode. */
  silence: { readonly maySleep: boolean };
  positions: Pick<PositionWatchdog, 'freshnessAt'>;
  /** Checks whether a geos-in node waits for fixes. */
  isFixAwaited?(): boolean;
  connection?: {
    readonly isReceiving: boolean;
    readonly load: { isSaturated: boolean; overloadedSince: number | null };
  };
  /** `drift` describes how the receiver's settings differ from those that the user has configured. */
  reconciler?: { readonly drift: Text | null };
}

/** These states are no outage. `released` is a port that a flow has closed, and `ended` a replayed log that is over. */
const HEALTHY_LINKS: LinkState[] = ['connected', 'asleep', 'released', 'ended'];
const RTK_LEVELS: Partial<Record<Quality, number>> = { 'rtk-float': 1, 'rtk-fixed': 2 };
/**
 * The status bits of the radio front end (RF) are not valid at once after a start or before sleep. They are ignored
 * within this time of either. The GeoS-5 manual gives no figure, so this is one and a half fix intervals.
 */
const RF_SETTLE_MS = 1500;
/** A fix that arrives within this time of a commanded restart may have been computed before it. */
const STALE_FIX_MS = 1500;

/**
 * Collects the state of one receiver, and evaluates its alarms. It has no timer: the caller passes in the time.
 * Each special rule has a case in test/health/special-cases.test.js or status.test.js.
 */
export class Health {
  readonly alarms = new AlarmEvaluator();

  private link: LinkState = 'connecting';
  private fault: Text | null = null;
  private inputs: AlarmInputs | null = null;
  private outageSince: number | null;
  /** The model and firmware come from this RQUERY, which unlike `reply` does not expire. */
  private identity: RQUERY | null = null;
  /** The latest RQUERY (status) and NQUERY (output settings) replies. `changeKey` changes with their content. */
  private reply: { sentence: RQUERY; at: number; changeKey: string } | null = null;
  private output: { fields: Output; at: number; changeKey: string } | null = null;
  /**
   * A power-saving receiver also sends RQUERY as it falls asleep (GeoS manual), when its RF front end may be off. A
   * reply is therefore `pending` until epochs have followed it, and is then `confirmed`.
   */
  private awakeReply: { confirmed: RQUERY | null; pending: Health['reply'] } = { confirmed: null, pending: null };
  private fix: (FixSummary & VerdictFix) | null = null;
  private fixAt = 0;
  private readonly receiverTime = new ReceiverTime();
  /**
   * The clock of the alarms. It advances with each epoch, by the receiver's time or the host's, whichever has advanced
   * further. The first suits a log that is read quickly, and the second a receiver whose clock has stopped.
   */
  private readonly epochTime = { receiver: 0, host: 0, now: 0 };
  /** `no-fix` cannot start before this epoch time. It is `null` once the first fix has come or is overdue. */
  private firstFixDue: number | null;
  private startedAt = -Infinity;
  /** This raises the alarm `restarted`. It is cleared at the next first fix, or when that is overdue. */
  private restarted = false;
  private restartWasCommanded = false;
  /** `rtk-lost` means a level below this one, the best of `RTK_LEVELS` since the last start. */
  private bestRtk = 0;
  private errors = new ErrorRate();
  private doubts = new DoubtTracker();
  private signals = new SignalDropDetector();
  /** The epoch time of `takeOver`. */
  private takenOverAt = -Infinity;

  constructor(
    private readonly limits: HealthLimits,
    private readonly receiver: ReceiverState,
    now: number,
  ) {
    this.outageSince = now;
    this.firstFixDue = limits.firstFixMs;
  }

  /**
   * Continues `alarms`, which `previous` has raised before a deploy, with the history that their rules need. The deploy
   * then counts as a break in the link.
   */
  takeOver(previous: Health, alarms: Alarm[]): void {
    this.alarms.active = alarms;
    // Link alarms need no history, which may also be that of another receiver.
    if (alarms.every(({ isLinkAlarm }) => isLinkAlarm)) return;
    Object.assign(this.epochTime, previous.epochTime);
    this.takenOverAt = this.epochTime.now;
    this.errors = previous.errors;
    this.doubts = previous.doubts;
    this.signals = previous.signals;
    this.bestRtk = previous.bestRtk;
    this.restarted = previous.restarted;
    this.startedAt = previous.startedAt;
    this.awaitFirstFix();
  }

  setLink(link: LinkState, fault: Text | null, now: number): void {
    this.fault = fault;
    if (link === this.link) return;
    this.link = link;
    this.outageSince = HEALTHY_LINKS.includes(link) && !fault ? null : (this.outageSince ?? now);
    if (link === 'connected') return;
    this.fix = null;
    this.signals.reset();
    this.awakeReply = { confirmed: null, pending: null };
    // Sleep does not restart a running first-fix timeout, or a receiver that sleeps often would never raise `no-fix`.
    if (link !== 'asleep' || this.firstFixDue === null) this.awaitFirstFix();
    // The replies that a receiver sent before it fell asleep stay valid until it wakes.
    if (link !== 'asleep') this.reply = this.output = null;
  }

  addSentence(sentence: Sentence, now: number): void {
    this.errors.addGood();
    if (!isKnown(sentence)) return;
    if (sentence.type === 'RQUERY') {
      this.identity = sentence;
      this.reply = {
        sentence,
        at: now,
        changeKey: JSON.stringify([sentence.status, sentence.config, sentence.firmware]),
      };
      if (this.isRfSettled(now)) this.awakeReply.pending ??= this.reply;
    } else if (sentence.type === 'NQUERY') {
      const { port, rate, nmeaVersion, sentences, raw } = sentence;
      this.output = { fields: { port, rate, nmeaVersion, sentences }, at: now, changeKey: raw };
    }
  }

  /** Counts a line error. A bad field with a correct checksum was sent that way, so it does not count. */
  addReject({ reason }: Pick<Reject, 'reason'>): void {
    if (reason !== 'field' && this.link === 'connected') this.errors.addBad();
  }

  addFix(fix: HealthFix, now: number): void {
    const { valid, timeOfDay, quality, doubts, satellitesUsed, hdop, correctionAge } = fix;
    if (this.link !== 'connected') return;
    const step = this.receiverTime.advance(millisOfDay(timeOfDay));
    const time = this.epochTime;
    if (this.fix !== null) {
      time.receiver += this.receiverTime.jumped ? 0 : step;
      time.host += now - this.fixAt;
      // The two clocks are kept within a second of each other, so that jitter does not accumulate.
      time.now = Math.max(time.receiver, time.host);
      time.receiver = Math.max(time.receiver, time.now - 1000);
      time.host = Math.max(time.host, time.now - 1000);
    }
    this.fix = { valid, quality, doubts, satellitesUsed, hdop, correctionAge };
    this.fixAt = now;
    this.doubts.add(fix, time.now);
    this.signals.add(fix, time.now);
    const { pending } = this.awakeReply;
    if (pending && now - pending.at >= RF_SETTLE_MS)
      this.awakeReply = { confirmed: pending.sentence, pending: pending === this.reply ? null : this.reply };
    this.bestRtk = Math.max(this.bestRtk, RTK_LEVELS[quality] ?? 0);
    const isFromBeforeStart = now - this.startedAt < STALE_FIX_MS && this.restartWasCommanded;
    if ((valid && !isFromBeforeStart) || time.now >= (this.firstFixDue ?? Infinity)) this.firstFixDue = null;
  }

  recordRestart(commanded: boolean, now: number): void {
    this.awaitFirstFix();
    this.signals.reset();
    this.startedAt = now;
    this.awakeReply = { confirmed: null, pending: null };
    this.restartWasCommanded = commanded;
    this.restarted ||= !commanded;
  }

  evaluate(now: number): AlarmChange[] {
    this.expire(now);
    const { link, fix, limits } = this;
    const isLive = link === 'connected';
    const reply = isLive ? this.reply?.sentence : undefined;
    const hasFix = fix && fix.quality !== 'none';
    const { connection, reconciler } = this.receiver;
    // A saturated line truncates sentences. That is an overload, which has its own alarm, and not a bad line.
    // A line that was saturated before a sleep is so again after it, before that can be measured.
    if (connection?.load.isSaturated || (link === 'asleep' && this.errors.isIgnoring(now)))
      this.errors.ignoreErrors(now);
    this.inputs = {
      link,
      fault: this.fault,
      isLive,
      outageMs: this.outageSince === null ? null : now - this.outageSince,
      holdOffMs: limits.holdOffMs,
      status: reply?.status ?? null,
      rfStatus: reply ? this.trustedRfStatus : null,
      config: reply?.config ?? null,
      hasFix,
      awaitsFirstFix: this.firstFixDue !== null,
      rtkLost: fix && hasFix && this.bestRtk > 0 ? (RTK_LEVELS[fix.quality] ?? 0) < this.bestRtk : null,
      correctionsStale:
        fix && hasFix && fix.correctionAge !== null ? fix.correctionAge > limits.maxCorrectionAge : null,
      lineErrors: isLive ? this.errors.isHigh(now) : null,
      restarted: this.restarted,
      overloaded: connection?.isReceiving ? connection.load.overloadedSince !== null : null,
      drift: reconciler?.drift ?? null,
      doubts: fix && this.doubts.at(this.epochTime.now),
      signalDrop: fix && this.signals.hasDropped,
      lacksPositionOutput: this.lacksPositionOutput(now),
      sinceTakeoverMs: this.epochTime.now - this.takenOverAt,
    };
    return this.alarms.evaluate(this.inputs, this.epochTime.now);
  }

  /** Returns the text of an active alarm. */
  textOf(code: AlarmCode, name: string): Text {
    const cause = this.inputs && this.alarms.active.find((alarm) => alarm.code === code)?.cause?.(this.inputs);
    return cause
      ? { key: 'alarms.withCause', values: { name, cause } }
      : { key: `alarms.${code}.start`, values: { name } };
  }

  /** Returns a string that changes with the link state, the alarms, the fix quality and the receiver's replies. */
  get signature(): string {
    const alarms = this.alarms.active.map(({ code }) => code);
    return [this.link, alarms, this.fix?.quality, this.reply?.changeKey, this.output?.changeKey].join('|');
  }

  /** The snapshot shares objects with this instance, so the caller must copy it before sending it. */
  get snapshot(): HealthSnapshot {
    const { identity, fix } = this;
    return {
      link: this.link,
      ok: this.alarms.active.every(({ severity }) => severity !== 'error'),
      alarms: this.alarms.active.map(({ code }) => code),
      model: identity?.config?.model ?? this.receiver.model,
      firmware: identity?.firmware ?? null,
      firmwareDate: identity?.firmwareDate ?? null,
      status: this.reply?.sentence.status ?? null,
      config: this.reply?.sentence.config ?? null,
      output: this.output?.fields ?? null,
      fix: fix && {
        quality: fix.quality,
        satellitesUsed: fix.satellitesUsed,
        hdop: fix.hdop,
        correctionAge: fix.correctionAge,
      },
    };
  }

  factsAt(now: number): Facts {
    const position = { freshness: this.receiver.positions.freshnessAt(now), fix: this.fix };
    return { link: this.link, alarms: this.alarms.active, position };
  }

  private lacksPositionOutput(now: number): boolean | null {
    const { receiver } = this;
    const freshness = receiver.positions.freshnessAt(now);
    if (freshness === 'fresh' || !receiver.isFixAwaited?.()) return false;
    // A saturated line drops sentences, which has its own alarm.
    return freshness === 'not-sent' && !receiver.connection?.load.isSaturated ? true : null;
  }

  private awaitFirstFix(): void {
    this.firstFixDue = this.epochTime.now + this.limits.firstFixMs;
    // The best level is reset while RTK converges, unless `rtk-lost` is active and needs it in order to end.
    if (!this.alarms.has('rtk-lost')) this.bestRtk = 0;
  }

  private expire(now: number): void {
    const { replyLifeMs, firstFixMs } = this.limits;
    const startIsOver = this.firstFixDue === null || now - this.startedAt > firstFixMs;
    if (startIsOver && this.alarms.has('restarted')) this.restarted = false;
    if (this.link === 'asleep') return;
    if (this.reply && now - this.reply.at > replyLifeMs) this.reply = null;
    if (this.output && now - this.output.at > replyLifeMs) this.output = null;
    if (now - this.fixAt > EXPIRY_MS || this.receiver.positions.freshnessAt(now) === 'not-sent') this.fix = null;
  }

  /** A restart may be detected only after the reply that came with it, so the time just before it is excluded too. */
  private isRfSettled(at: number): boolean {
    return Math.abs(at - this.startedAt) >= RF_SETTLE_MS;
  }

  private get trustedRfStatus(): Status | null {
    if (this.receiver.silence.maySleep) return this.awakeReply.confirmed?.status ?? null;
    const { reply } = this;
    return reply && this.isRfSettled(reply.at) ? reply.sentence.status : null;
  }
}
