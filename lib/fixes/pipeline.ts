import { type Clock, Timer } from '../clock';
import { DAY_MS } from '../protocol/calendar';
import { type ChecksumRule, type Reject, REJECT_REASONS, type RejectReason } from '../protocol/framer';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import type { Sentence } from '../protocol/sentences';
import { EpochTracker } from './epoch-tracker';
import type { Fix } from './fix';
import { Trust } from './trust/trust';

export const QUIET_MS = 300;
/** In the middle of a file, a pause is a slow disk or a busy host, and only rarely the end. */
const FILE_QUIET_MS = 10_000;
/** Time for bytes that arrived while the process was busy to be read. */
const CATCH_UP_MS = 20;

export interface LineCounters {
  bytes: number;
  /** Bytes outside sentences. */
  noise: number;
  sentences: number;
  refused: Record<RejectReason, number>;
}

export interface PipelineOptions {
  name: string;
  checksum: ChecksumRule;
  clock: Clock;
  /** Whether fixes come as they are made, and not from a recording. Left out, their pace tells. */
  isLive?: boolean;
  listSatellites?: boolean;
  onSentence?: (sentence: Sentence) => void;
  onReject?: (reject: Reject) => void;
  /** Without it no epochs are tracked. */
  onFix?: (fix: Fix) => void;
}

/** One stream's way from bytes to sentences and fixes, with the timer that ends a quiet epoch. */
export class Pipeline {
  private readonly decoder: SentenceDecoder;
  private readonly quiet: Timer;
  private readonly refused = Object.fromEntries(REJECT_REASONS.map((reason) => [reason, 0])) as LineCounters['refused'];
  private tracker: EpochTracker | null = null;
  private bytes = 0;
  private sentences = 0;
  private sentencesAtPause = 0;
  private activeAt: number;
  private pushedAt = 0;
  private validAt = 0;

  constructor(private readonly options: PipelineOptions) {
    this.quiet = new Timer(options.clock);
    this.activeAt = options.clock.now();
    this.decoder = new SentenceDecoder({
      checksum: options.checksum,
      onSentence: (sentence) => {
        this.sentences++;
        this.tracker?.add(sentence);
        options.onSentence?.(sentence);
      },
      onReject: (reject) => {
        this.refused[reject.reason]++;
        options.onReject?.(reject);
      },
    });
    this.startAfresh();
  }

  get counters(): LineCounters {
    return { bytes: this.bytes, noise: this.noiseBytes, sentences: this.sentences, refused: { ...this.refused } };
  }

  get sentenceCount(): number {
    return this.sentences;
  }

  get noiseBytes(): number {
    return this.decoder.noiseBytes;
  }

  get inSentence(): boolean {
    return this.decoder.inSentence;
  }

  /** Rises at each sentence's first byte. */
  get sentencesStarted(): number {
    return this.decoder.started;
  }

  /** Follow with `pause` when no more bytes are in hand. */
  push(chunk: Uint8Array): void {
    this.quiet.stop();
    const now = this.options.clock.now();
    if (now - this.pushedAt >= QUIET_MS) this.tracker?.noteQuietSpell();
    this.pushedAt = now;
    // Times of day cannot show that whole days have passed.
    if (now - this.validAt > DAY_MS / 2) {
      this.tracker?.forgetWhatAges();
      this.validAt = now;
    }
    this.bytes += chunk.length;
    this.decoder.push(chunk);
  }

  /** The bytes in hand are read. With `moreComing`, as in the middle of a file, the cycle is not trusted. */
  pause(moreComing = false): void {
    const now = this.options.clock.now();
    // Noise alone does not keep an epoch open.
    if (this.sentences !== this.sentencesAtPause || this.decoder.inSentence) this.activeAt = now;
    this.sentencesAtPause = this.sentences;
    if (!moreComing) this.tracker?.endIfComplete();
    if (!this.tracker?.hasOpenEpoch) return;
    this.endAfter(moreComing ? FILE_QUIET_MS : Math.max(0, this.activeAt + QUIET_MS - now));
  }

  /** The input has ended. */
  flush(): void {
    this.quiet.stop();
    this.decoder.end();
    this.tracker?.end();
  }

  /** The connection has ended: its open epoch is given out, and its half sentence dropped. */
  interrupt(): void {
    this.decoder.discard();
    this.flush();
  }

  /** Forgets all that earlier epochs taught. */
  startAfresh(): void {
    const { name, onFix, listSatellites, clock, isLive } = this.options;
    this.activeAt = this.validAt = clock.now();
    const noteFix = (fix: Fix): void => {
      if (fix.valid) this.validAt = this.pushedAt;
      onFix?.(fix);
    };
    this.tracker = onFix ? new EpochTracker(name, noteFix, listSatellites, new Trust({ clock, isLive })) : null;
  }

  stop(): void {
    this.quiet.stop();
  }

  private endAfter(ms: number): void {
    const dueAt = this.options.clock.now() + ms;
    this.quiet.start(ms, () => {
      // Timers run before I/O: after a stall the rest of the epoch may be waiting, unread.
      if (this.options.clock.now() - dueAt > CATCH_UP_MS) this.quiet.start(CATCH_UP_MS, () => this.tracker?.end());
      else this.tracker?.end();
    });
  }
}
