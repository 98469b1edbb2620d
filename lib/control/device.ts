import { EventEmitter } from 'node:events';
import type { Clock } from '../util/clock';
import type { Connection } from '../connection/connection';
import type { Fix } from '../fixes/fix';
import { Observer } from '../health/observer';
import { millisOfDay } from '../protocol/calendar';
import { bytesNeeded, type SkySize } from '../protocol/line-load';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Model } from './models';
import { Replies, type Reply } from './replies';
import { type Constellations, constellationsIn, skyWith } from './sky-size';

const FASTEST_RATE = 10;
const RATES_KEPT = 8;

/** The slowest rate that has a fix at this time. */
function leastRateOf(timeOfDay: string): number {
  const tenths = Math.round(millisOfDay(timeOfDay) / 100);
  return [1, 2, 5].find((rate) => (tenths * rate) % 10 === 0) ?? FASTEST_RATE;
}

/** What is known of the receiver at the other end, from listening to it. */
export class Device extends EventEmitter<{ restart: [commanded: boolean]; reply: [Reply] }> {
  readonly replies: Replies;
  readonly observer: Observer;
  /** When it last failed to say what it is, and how long our own polls wait before they ask again. */
  mute: { at: number; retryAfterMs: number } | null = null;
  lastFix: Fix | null = null;
  /** We have told it to change its line, so a search for it now says nothing of a restart. */
  isChangingLine = false;

  private readonly heardRates: number[] = [];

  constructor(
    readonly model: Model,
    private readonly connection: Connection,
    silenceTimeoutMs: number,
    clock: Clock,
  ) {
    super();
    this.setMaxListeners(0);
    this.replies = new Replies(clock);
    this.observer = new Observer(silenceTimeoutMs, clock, (commanded) => this.onRestart(commanded));
    this.observer.setLink(connection.state);
    connection.on('sentence', (sentence, at) => this.onSentence(sentence, at));
    connection.on('reject', (reject) => this.observer.addReject(reject));
    connection.on('fix', (fix) => this.onFix(fix));
    connection.on('newStream', () => this.observer.restarts.reset());
    connection.on('state', (previous) => this.onState(previous === 'asleep'));
  }

  /** It has been named as a GeoS-5, or has said so itself. */
  get isIdentified(): boolean {
    return this.model !== 'auto' || this.replies.latest.RQUERY !== undefined;
  }

  get constellations(): Constellations {
    return constellationsIn(this.replies.latest.RQUERY?.sentence.config ?? null);
  }

  get sky(): SkySize {
    return skyWith(this.constellations, this.lastFix);
  }

  /** Its rate as the time tags show it, for when no reply gets through. With no fix heard, the fastest is assumed. */
  get heardRate(): number {
    return this.heardRates.length === 0 ? FASTEST_RATE : Math.max(...this.heardRates);
  }

  private onState(wasAsleep: boolean): void {
    const { state, faultText } = this.connection;
    if (state === 'asleep' || wasAsleep) this.replies.writeOff();
    if (state === 'disconnected' || state === 'released') {
      // Another receiver may be plugged in next.
      this.replies.forget();
      this.mute = this.connection.load.needed = null;
    }
    this.observer.setLink(state, faultText);
  }

  private onRestart(commanded: boolean): void {
    this.connection.load.needed = null;
    this.emit('restart', commanded);
  }

  private onFix(fix: Fix): void {
    this.lastFix = fix;
    if (fix.timeOfDay !== null && this.heardRates.push(leastRateOf(fix.timeOfDay)) > RATES_KEPT)
      this.heardRates.shift();
    this.observer.addFix(fix);
  }

  private onSentence(sentence: Sentence, at: number): void {
    if (!isKnown(sentence) || (sentence.type !== 'RQUERY' && sentence.type !== 'NQUERY')) {
      return this.observer.addSentence(sentence, at);
    }
    const { pipeline, line, load } = this.connection;
    const wasAsked = this.replies.add(sentence, pipeline.sentencesStarted);
    this.mute = null;
    // On a read-only link another program may have asked.
    this.observer.addSentence(sentence, at, wasAsked || !line.isWritable);
    if (sentence.type === 'NQUERY') load.needed = bytesNeeded({ ...line.settings, ...sentence }, this.sky);
    this.emit('reply', sentence);
  }
}
