import { EventEmitter } from 'node:events';
import type { Clock } from '../clock';
import { type SkySize, TYPICAL_SKY } from '../protocol/line-load';
import { isKnown, type Sentence } from '../protocol/sentences';
import { isAllOff } from '../protocol/sentences/nquery';
import type { Fix } from '../fixes/fix';
import { RestartSigns } from '../health/restarts';
import type { Connection } from '../connection/connection';
import type { Model } from './models';
import { Replies, type Reply } from './replies';

/** How long a restart takes is not documented. */
export const RESTART_MS = 15_000;
const POWER_UP_PAIR_MS = 2000;
/** The pair of the first power-up may follow the first sentences. */
const JUST_STARTED_MS = 3000;
/** The signs of one restart come within this time of each other. */
const SAME_RESTART_MS = 1500;

/** What is known of the receiver at the other end, from listening to it. */
export class Device extends EventEmitter<{ restart: [commanded: boolean]; reply: [Reply] }> {
  readonly replies: Replies;
  /** When it last failed to say what it is, and how long our own polls then leave it in peace. */
  mute: { at: number; peaceMs: number } | null = null;
  lastFix: Fix | null = null;

  private readonly signs = new RestartSigns();
  private unaskedOutputAt = -Infinity;
  private commandedAt = -Infinity;
  private restartedAt = -Infinity;
  private runningSince = Infinity;

  constructor(
    readonly model: Model,
    private readonly connection: Connection,
    private readonly clock: Clock,
  ) {
    super();
    this.setMaxListeners(0);
    this.replies = new Replies(clock);
    connection.on('sentence', (sentence) => this.onSentence(sentence));
    connection.on('fix', (fix) => this.onFix(fix));
    connection.on('rewound', () => this.signs.forget());
    connection.on('state', () => this.onState());
  }

  /** For line loads. With no fix, more satellites are still to come. */
  get sky(): SkySize {
    if (!this.lastFix?.valid || this.lastFix.satellites.length === 0) return TYPICAL_SKY;
    const { satellites } = this.lastFix;
    return { satellites: satellites.length, systems: new Set(satellites.map(({ system }) => system)).size };
  }

  noteCommandedRestart(): void {
    this.commandedAt = this.restartedAt = this.clock.now();
    this.connection.excuseSilence(RESTART_MS);
    this.emit('restart', true);
  }

  private onState(): void {
    const { state } = this.connection;
    // Its clock runs on unseen, perhaps past midnight.
    if (state === 'asleep') this.signs.forget();
    if (state !== 'disconnected' && state !== 'released') return;
    // Another receiver may be plugged in next.
    this.replies.forget();
    this.mute = null;
    if (state === 'released') {
      this.signs.forget();
      this.runningSince = Infinity;
    }
  }

  private onFix(fix: Fix): void {
    this.lastFix = fix;
    const now = this.clock.now();
    if (this.signs.inFix(fix)) this.noteRestart(now);
    this.runningSince = Math.min(this.runningSince, now);
  }

  private onSentence(sentence: Sentence): void {
    if (!isKnown(sentence) || (sentence.type !== 'RQUERY' && sentence.type !== 'NQUERY')) return;
    const now = this.clock.now();
    const statusAt = this.replies.latest.RQUERY?.at ?? now;
    const wasAsked = this.replies.add(sentence, this.connection.pipeline.sentencesStarted);
    this.mute = null;
    if (sentence.type === 'RQUERY' && sentence.config) this.connection.allowSleep(sentence.config.powerSave);
    const lostItsFix = sentence.type === 'RQUERY' && sentence.status !== null && this.signs.inStatus(sentence.status);
    if (sentence.type === 'NQUERY' && !wasAsked) this.unaskedOutputAt = now;
    if (this.takePowerUpPair(now)) this.noteRestart(now);
    else if (lostItsFix) this.noteRestart(statusAt);
    this.emit('reply', sentence);
  }

  /**
   * Both replies come unasked after power-up, but also while all other output is off, and all through a log.
   * Its RQUERY may pass for the answer to a query that the power cut swallowed, so only its NQUERY must be unasked.
   */
  private takePowerUpPair(now: number): boolean {
    const { RQUERY, NQUERY } = this.replies.latest;
    if (!RQUERY || !NQUERY || Math.abs(RQUERY.at - this.unaskedOutputAt) > POWER_UP_PAIR_MS) return false;
    this.unaskedOutputAt = -Infinity;
    return this.connection.line.isWritable && !isAllOff(NQUERY.sentence) && now - this.runningSince > JUST_STARTED_MS;
  }

  /** `earliest` is when it can have happened at the soonest. */
  private noteRestart(earliest: number): void {
    const now = this.clock.now();
    const isNews = this.runningSince <= now && now - this.restartedAt > SAME_RESTART_MS;
    this.signs.forget();
    if (!isNews) return;
    this.restartedAt = now;
    this.emit('restart', earliest - this.commandedAt < RESTART_MS);
  }
}
