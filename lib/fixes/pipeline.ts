import { type Clock, Timer } from '../util/clock';
import { DAY_MS } from '../protocol/calendar';
import { type ChecksumRule, type Reject, REJECT_REASONS, type RejectReason } from '../protocol/framer';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import type { Sentence } from '../protocol/sentences';
import { EpochTracker, QUIET_MS } from './epoch-tracker';
import type { Fix } from './fix';
import { FixBuilder } from './fix-builder';
import { MAX_PACKET_BYTES, FragmentationDetector } from './fragmentation-detector';

/** In the middle of a file, a pause is a slow disk or a busy host, and only rarely the end. */
const FILE_TIMEOUT_MS = 10_000;
/** Time for bytes that arrived while the process was busy to be read. */
const CATCH_UP_MS = 20;
const LINE_END_BYTES = 2;

export interface LineCounters {
  bytes: number;
  /** Bytes outside sentences. */
  noise: number;
  sentences: number;
  /** Position sentences that came from another device on the line, or repeated an earlier fix. */
  ignored: number;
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
  private readonly silenceTimer: Timer;
  private readonly refused = Object.fromEntries(REJECT_REASONS.map((reason) => [reason, 0])) as LineCounters['refused'];
  private readonly fragmentation = new FragmentationDetector();
  private tracker: EpochTracker | null = null;
  private bytes = 0;
  private sentences = 0;
  /** What earlier trackers of this stream have ignored. */
  private ignoredBefore = 0;
  private sentencesAtPause = 0;
  private activeAt: number;
  private pushedAt = 0;
  private validAt = 0;
  /** `null` while the next bytes are in hand, or in a file. */
  private pausedAt: number | null = null;

  constructor(private readonly options: PipelineOptions) {
    this.silenceTimer = new Timer(options.clock);
    this.activeAt = options.clock.now();
    this.decoder = new SentenceDecoder({
      checksum: options.checksum,
      onSentence: (sentence) => {
        this.fragmentation.checkSentence(sentence, this.decoder.started, this.pushedAt);
        this.handleSentence(sentence);
      },
      onReject: (reject) => {
        this.refused[reject.reason]++;
        options.onReject?.(reject);
      },
    });
    this.resetEpochs();
  }

  get counters(): LineCounters {
    const ignored = this.ignoredBefore + (this.tracker?.ignoredCount ?? 0);
    return {
      bytes: this.bytes,
      noise: this.noiseBytes,
      sentences: this.sentences,
      ignored,
      refused: { ...this.refused },
    };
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
    this.receive(chunk.length);
    const { tracker } = this;
    const epochsBefore = tracker?.epochCount ?? 0;
    this.decoder.push(chunk);
    // A whole epoch and the start of the next, at once: a packet that happens to end with a line.
    const isPacket = tracker?.awaitsMore && tracker.epochCount > epochsBefore + 1 && chunk.length <= MAX_PACKET_BYTES;
    if (isPacket) this.fragmentation.recordFragment(this.pushedAt);
  }

  /** As `push` and `pause` of its line, for a sentence that is already decoded. */
  add(sentence: Sentence): void {
    this.receive(sentence.raw.length + LINE_END_BYTES);
    this.handleSentence(sentence);
    this.pause();
  }

  /** The bytes in hand are read. With `moreComing`, as in the middle of a file, the cycle is not trusted. */
  pause(moreComing = false): void {
    const now = this.options.clock.now();
    // Noise alone does not keep an epoch open.
    if (this.sentences !== this.sentencesAtPause || this.decoder.inSentence) this.activeAt = now;
    this.sentencesAtPause = this.sentences;
    this.pausedAt = moreComing ? null : now;
    if (!moreComing) this.tracker?.endIfComplete();
    if (this.tracker === null || this.tracker.epoch.isEnded) return;
    if (moreComing) return this.endAfter(FILE_TIMEOUT_MS, false);
    const timeoutMs = this.fragmentation.timeoutMs(now, this.inSentence);
    this.endAfter(
      Math.max(0, this.activeAt + timeoutMs - now),
      timeoutMs === QUIET_MS && this.options.isLive !== false,
    );
  }

  /** The input has ended. */
  flush(): void {
    this.silenceTimer.stop();
    this.decoder.end();
    this.tracker?.flush();
  }

  /** The connection has ended: its open epoch is given out, and its half sentence dropped. */
  interrupt(): void {
    this.decoder.discard();
    this.flush();
  }

  /** Takes out the half sentence in hand, which a later `push` can bring back. */
  takeUnfinished(): Uint8Array {
    return this.decoder.discard();
  }

  /** Forgets all that earlier epochs taught. */
  resetEpochs(): void {
    const { name, onFix, listSatellites = true, clock, isLive } = this.options;
    this.ignoredBefore += this.tracker?.ignoredCount ?? 0;
    this.activeAt = this.validAt = clock.now();
    const emitFix = (fix: Fix): void => {
      if (fix.valid) this.validAt = this.pushedAt;
      onFix?.(fix);
    };
    this.tracker = onFix ? new EpochTracker(new FixBuilder(name, listSatellites, { clock, isLive }), emitFix) : null;
  }

  stop(): void {
    this.silenceTimer.stop();
  }

  private receive(bytes: number): void {
    this.silenceTimer.stop();
    const now = this.options.clock.now();
    // A replay's waits are of our own making.
    if (this.pausedAt !== null && this.options.isLive !== false) this.recordWait(now - this.pausedAt, now);
    this.pausedAt = null;
    this.pushedAt = now;
    // Times of day cannot show that whole days have passed.
    if (now - this.validAt > DAY_MS / 2) {
      this.tracker?.expire();
      this.validAt = now;
    }
    this.bytes += bytes;
  }

  private recordWait(ms: number, now: number): void {
    const { inSentence, started } = this.decoder;
    if (ms >= QUIET_MS) this.fragmentation.recordSilence(started, inSentence, this.tracker?.epoch ?? null);
    this.tracker?.addWait(ms, inSentence || this.fragmentation.isFragmented(now));
  }

  private handleSentence(sentence: Sentence): void {
    this.sentences++;
    if (this.tracker !== null) {
      this.tracker.add(sentence);
      this.fragmentation.checkEpoch(this.tracker.epoch, this.pushedAt);
    }
    this.options.onSentence?.(sentence);
  }

  private endAfter(ms: number, isReceiverPause: boolean): void {
    const dueAt = this.options.clock.now() + ms;
    const end = (): void => (isReceiverPause ? this.tracker?.endAtPause() : this.tracker?.endAtTimeout());
    this.silenceTimer.start(ms, () => {
      // Timers run before I/O: after a stall the rest of the epoch may be waiting, unread.
      if (this.options.clock.now() - dueAt > CATCH_UP_MS) this.silenceTimer.start(CATCH_UP_MS, end);
      else end();
    });
  }
}
