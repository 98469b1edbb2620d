import type { Reject } from '../protocol/framer';
import type { Quality } from '../protocol/quality';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Output } from '../protocol/sentences/nquery';
import type { RQUERY } from '../protocol/sentences/rquery';
import type { Config, Status } from '../protocol/words';
import { AlarmBoard, type AlarmChange, type AlarmCode, type Evidence } from './alarms';
import { ErrorRate } from './error-rate';
import type { Text } from '../util/text';
import { DoubtWatch } from './doubt-watch';
import type { FixSummary, HealthFix } from './health-fix';
import { SignalWatch } from './signal-watch';
import type { LinkState } from '../link-state';
import { EXPIRY_MS, ReceiverTime } from '../fixes/receiver-time';
import { millisOfDay } from '../protocol/calendar';

export interface HealthLimits {
  firstFixMs: number;
  holdOffMs: number;
  /** Seconds, as in a fix. */
  maxCorrectionAge: number;
  /** A reply older than this is not shown. */
  replyLifeMs: number;
}

export interface Picture {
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

/** What health looks up, beside what it is told. Only a receiver on a link of ours has the last two. */
export interface Subject {
  model: string | null;
  silence: { readonly maySleep: boolean };
  connection?: {
    readonly isReceiving: boolean;
    readonly load: { isSaturated: boolean; overloadedSince: number | null };
  };
  keeper?: { readonly drift: Text | null };
}

const SOUND_LINKS: LinkState[] = ['connected', 'asleep', 'released', 'ended'];
const RTK_LEVELS: Partial<Record<Quality, number>> = { 'rtk-float': 1, 'rtk-fixed': 2 };
/** Time for the radio to settle after a start, and to be seen staying on in a power-saving mode. */
const RADIO_MS = 1500;

/** One receiver's health. It is told what happens and when, and keeps no timer. */
export class Health {
  readonly board = new AlarmBoard();

  private link: LinkState = 'connecting';
  private fault: Text | null = null;
  private evidence: Evidence | null = null;
  private outageSince: number | null;
  private identity: RQUERY | null = null;
  private reply: { sentence: RQUERY; at: number; text: string } | null = null;
  private output: { fields: Output; at: number; text: string } | null = null;
  /** In a power-saving mode, a status word speaks for the radio only once epochs have gone on after it. */
  private awake: { proven: RQUERY | null; next: Health['reply'] } = { proven: null, next: null };
  private fix: FixSummary | null = null;
  private fixAt = 0;
  private readonly receiverTime = new ReceiverTime();
  /** Goes by the receiver's time or by ours, whichever has run further, and only when an epoch comes. */
  private readonly epochTime = { receiver: 0, host: 0, now: 0 };
  private firstFixDue: number | null;
  private startedAt = -Infinity;
  private restarted = false;
  private restartWasCommanded = false;
  private bestRtk = 0;
  private readonly errors = new ErrorRate();
  private readonly doubts = new DoubtWatch();
  private readonly signals = new SignalWatch();

  constructor(
    private readonly limits: HealthLimits,
    private readonly subject: Subject,
    now: number,
  ) {
    this.outageSince = now;
    this.firstFixDue = limits.firstFixMs;
  }

  setLink(link: LinkState, fault: Text | null, now: number): void {
    this.fault = fault;
    if (link === this.link) return;
    this.link = link;
    this.outageSince = SOUND_LINKS.includes(link) && !fault ? null : (this.outageSince ?? now);
    if (link === 'connected') return;
    this.fix = null;
    this.signals.forget();
    this.awake = { proven: null, next: null };
    // Sleep does not renew an allowance that is running, or a receiver that naps would never use it up.
    if (link !== 'asleep' || this.firstFixDue === null) this.awaitFirstFix();
    // What a receiver said as it went to sleep is the truth about it until it wakes.
    if (link !== 'asleep') this.reply = this.output = null;
  }

  addSentence(sentence: Sentence, now: number): void {
    this.errors.add(true);
    if (!isKnown(sentence)) return;
    if (sentence.type === 'RQUERY') {
      this.identity = sentence;
      this.reply = { sentence, at: now, text: JSON.stringify([sentence.status, sentence.config, sentence.firmware]) };
      if (Math.abs(now - this.startedAt) >= RADIO_MS) this.awake.next ??= this.reply;
    } else if (sentence.type === 'NQUERY') {
      const { port, rate, nmeaVersion, sentences, raw } = sentence;
      this.output = { fields: { port, rate, nmeaVersion, sentences }, at: now, text: raw };
    }
  }

  /** A bad field under a right checksum is the receiver's doing, not the line's. */
  addReject({ reason }: Pick<Reject, 'reason'>): void {
    if (reason !== 'field' && this.link === 'connected') this.errors.add(false);
  }

  addFix(fix: HealthFix, now: number): void {
    const { valid, timeOfDay, quality, satellitesUsed, hdop, correctionAge } = fix;
    if (this.link !== 'connected') return;
    const step = this.receiverTime.advance(millisOfDay(timeOfDay));
    const time = this.epochTime;
    if (this.fix !== null) {
      time.receiver += this.receiverTime.jumped ? 0 : step;
      time.host += now - this.fixAt;
      // Drawn together, so that jitter adds up to nothing and neither runs away from the other.
      time.now = Math.max(time.receiver, time.host);
      time.receiver = Math.max(time.receiver, time.now - 1000);
      time.host = Math.max(time.host, time.now - 1000);
    }
    this.fix = { quality, satellitesUsed, hdop, correctionAge };
    this.fixAt = now;
    this.doubts.add(fix, time.now);
    this.signals.add(fix, time.now);
    const { next } = this.awake;
    if (next && now - next.at >= RADIO_MS)
      this.awake = { proven: next.sentence, next: next === this.reply ? null : this.reply };
    this.bestRtk = Math.max(this.bestRtk, RTK_LEVELS[quality] ?? 0);
    const isFromBeforeStart = now - this.startedAt < RADIO_MS && this.restartWasCommanded;
    if ((valid && !isFromBeforeStart) || time.now >= (this.firstFixDue ?? Infinity)) this.firstFixDue = null;
  }

  noteRestart(commanded: boolean, now: number): void {
    this.awaitFirstFix();
    this.signals.forget();
    this.startedAt = now;
    this.awake = { proven: null, next: null };
    this.restartWasCommanded = commanded;
    this.restarted ||= !commanded;
  }

  judge(now: number): AlarmChange[] {
    this.expire(now);
    const { link, fix, limits } = this;
    const isLive = link === 'connected';
    const reply = isLive ? this.reply?.sentence : undefined;
    const hasFix = fix && fix.quality !== 'none';
    const { connection, keeper } = this.subject;
    if (connection?.load.isSaturated) this.errors.excuse(now);
    this.evidence = {
      link,
      fault: this.fault,
      isLive,
      outageMs: this.outageSince === null ? null : now - this.outageSince,
      holdOffMs: limits.holdOffMs,
      status: reply?.status ?? null,
      radio: reply ? this.radioStatus : null,
      config: reply?.config ?? null,
      hasFix,
      awaitsFirstFix: this.firstFixDue !== null,
      rtkLost: fix && hasFix && this.bestRtk > 0 ? (RTK_LEVELS[fix.quality] ?? 0) < this.bestRtk : null,
      correctionsStale:
        fix && hasFix && fix.correctionAge !== null ? fix.correctionAge > limits.maxCorrectionAge : null,
      lineErrors: isLive ? this.errors.isHigh(now) : null,
      restarted: this.restarted,
      overloaded: connection?.isReceiving ? connection.load.overloadedSince !== null : null,
      drift: keeper?.drift ?? null,
      doubted: fix && this.doubts.at(this.epochTime.now),
      signalDrop: fix && this.signals.hasDropped,
    };
    return this.board.judge(this.evidence, this.epochTime.now);
  }

  /** What an active alarm says. */
  textOf(code: AlarmCode, name: string): Text {
    const cause = this.evidence && this.board.active.find((alarm) => alarm.code === code)?.cause?.(this.evidence);
    return cause
      ? { key: 'alarms.withCause', values: { name, cause } }
      : { key: `alarms.${code}.start`, values: { name } };
  }

  /** Changes with everything in the picture but the fix's numbers. */
  get signature(): string {
    const alarms = this.board.active.map(({ code }) => code);
    return [this.link, alarms, this.fix?.quality, this.reply?.text, this.output?.text].join('|');
  }

  /** Shares objects with our state. */
  get picture(): Picture {
    const { identity } = this;
    return {
      link: this.link,
      ok: this.board.active.every(({ severity }) => severity !== 'error'),
      alarms: this.board.active.map(({ code }) => code),
      model: identity?.config?.model ?? this.subject.model,
      firmware: identity?.firmware ?? null,
      firmwareDate: identity?.firmwareDate ?? null,
      status: this.reply?.sentence.status ?? null,
      config: this.reply?.sentence.config ?? null,
      output: this.output?.fields ?? null,
      fix: this.fix,
    };
  }

  private awaitFirstFix(): void {
    this.firstFixDue = this.epochTime.now + this.limits.firstFixMs;
    // RTK takes time to converge again; an alarm that stands must still be seen to end.
    if (!this.board.has('rtk-lost')) this.bestRtk = 0;
  }

  private expire(now: number): void {
    const { replyLifeMs, firstFixMs } = this.limits;
    const startIsOver = this.firstFixDue === null || now - this.startedAt > firstFixMs;
    if (startIsOver && this.board.has('restarted')) this.restarted = false;
    if (this.link === 'asleep') return;
    if (this.reply && now - this.reply.at > replyLifeMs) this.reply = null;
    if (this.output && now - this.output.at > replyLifeMs) this.output = null;
    if (now - this.fixAt > EXPIRY_MS) this.fix = null;
  }

  private get radioStatus(): Status | null {
    if (this.subject.silence.maySleep) return this.awake.proven?.status ?? null;
    const { reply } = this;
    return reply && Math.abs(reply.at - this.startedAt) >= RADIO_MS ? reply.sentence.status : null;
  }
}
