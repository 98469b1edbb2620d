import { EventEmitter } from 'node:events';
import type { Backoff } from '../util/backoff';
import type { Clock } from '../util/clock';
import type { Connection } from '../connection/connection';
import type { Fix } from '../fixes/fix';
import { Observer } from '../health/observer';
import { millisOfDay } from '../protocol/calendar';
import type { Command, CommandKey } from '../protocol/commands';
import { bytesNeeded, type SkySize } from '../protocol/line-load';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Model } from './models';
import { ReplyTracker, type Reply } from './reply-tracker';
import { type Constellations, constellationsIn, expectedSatellites } from './sky-size';

/** The highest fix rate of a GeoS-5, in hertz. */
const FASTEST_RATE = 10;
/**
 * One fix can understate the rate, since a whole second fits every rate. So the highest of this many fixes is used.
 * More would be slower to show a lowered rate.
 */
const RATES_KEPT = 8;

/** Returns the lowest GeoS-5 fix rate, in hertz, that has an epoch at this time of day. */
function lowestRateAt(timeOfDay: string): number {
  const tenths = Math.round(millisOfDay(timeOfDay) / 100);
  return [1, 2, 5].find((rate) => (tenths * rate) % 10 === 0) ?? FASTEST_RATE;
}

/**
 * Holds what is known about the connected receiver, from its output and its replies to the two GeoS queries: RQUERY
 * (identity, status and configuration) and NQUERY (fix rate and sentences).
 */
export class Device extends EventEmitter<{ restart: [commanded: boolean]; reply: [Reply] }> {
  readonly replies: ReplyTracker;
  /** Detects restarts and sleep, and feeds the health monitors. */
  readonly observer: Observer;
  /** When the receiver last ignored the RQUERY that would identify it, and how long background polls then wait. */
  unanswered: { at: number; retryAfterMs: number; backoff: Backoff } | null = null;
  lastFix: Fix | null = null;
  /** The bytes per second that the output needs according to the latest NQUERY, or 0 if that is unknown. */
  demand = 0;
  /** True while we command a new baud rate or stop bits, when a break in the output does not imply a restart. */
  isChangingLine = false;

  /** The settings that no reply reports, as they were last sent. A restart or a lost link makes them unknown. */
  readonly unreported = new Map<CommandKey, Command>();

  private readonly observedRates: number[] = [];

  constructor(
    readonly model: Model,
    private readonly connection: Connection,
    silenceTimeoutMs: number,
    clock: Clock,
  ) {
    super();
    this.setMaxListeners(0);
    this.replies = new ReplyTracker(clock);
    this.observer = new Observer(silenceTimeoutMs, clock, (commanded) => this.onRestart(commanded));
    this.observer.setLink(connection.state);
    connection.on('sentence', (sentence, at) => this.onSentence(sentence, at));
    connection.on('reject', (reject) => this.observer.addReject(reject));
    connection.on('fix', (fix) => this.onFix(fix));
    connection.on('newStream', () => this.observer.restarts.reset());
    connection.on('state', (previous) => this.onState(previous === 'asleep'));
  }

  /** Whether the model is known, either from the configuration or from an RQUERY reply. */
  get isIdentified(): boolean {
    return this.model !== 'auto' || this.replies.latest.RQUERY !== undefined;
  }

  get constellations(): Constellations {
    return constellationsIn(this.replies.latest.RQUERY?.sentence.config ?? null);
  }

  /** The expected numbers of satellites and systems, which determine the size of the output. */
  get sky(): SkySize {
    return expectedSatellites(this.constellations, this.lastFix);
  }

  /**
   * The fix rate that the times of day imply, for use when replies are lost. With no fix yet, it is the fastest rate.
   */
  get observedRate(): number {
    return this.observedRates.length === 0 ? FASTEST_RATE : Math.max(...this.observedRates);
  }

  private onState(wasAsleep: boolean): void {
    const { state, faultText } = this.connection;
    // A sleeping receiver reads no queries, so their replies will never come.
    if (state === 'asleep' || wasAsleep) this.replies.dropOutstanding();
    if (state === 'disconnected' || state === 'released') {
      // Another receiver may be plugged in next.
      this.replies.clear();
      this.unreported.clear();
      this.unanswered = null;
      this.demand = 0;
    }
    this.observer.setLink(state, faultText);
  }

  private onRestart(commanded: boolean): void {
    // A restart may have changed the output settings.
    this.demand = 0;
    this.unreported.clear();
    this.emit('restart', commanded);
  }

  private onFix(fix: Fix): void {
    this.lastFix = fix;
    if (fix.timeOfDay !== null && this.observedRates.push(lowestRateAt(fix.timeOfDay)) > RATES_KEPT)
      this.observedRates.shift();
    this.observer.addFix(fix);
  }

  private onSentence(sentence: Sentence, at: number): void {
    if (!isKnown(sentence) || (sentence.type !== 'RQUERY' && sentence.type !== 'NQUERY')) {
      return this.observer.addSentence(sentence, at);
    }
    const { pipeline, link } = this.connection;
    const wasAsked = this.replies.add(sentence, pipeline.sentencesStarted);
    this.unanswered = null;
    // A reply that nobody asked for is a sign of a power-up. On a read-only link, another program may have asked.
    this.observer.addSentence(sentence, at, wasAsked || !link.isWritable);
    if (sentence.type === 'NQUERY') this.demand = bytesNeeded({ ...link.settings, ...sentence }, this.sky);
    this.emit('reply', sentence);
  }
}
