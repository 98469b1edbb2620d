import { type Clock, Timer } from '../util/clock';
import { DAY_MS } from '../protocol/calendar';
import { type ChecksumRule, type Reject, REJECT_REASONS, type RejectReason } from '../protocol/framer';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import type { Sentence } from '../protocol/sentences';
import { QUIET_MS } from './burst-order';
import { EpochTracker } from './epoch-tracker';
import type { Fix } from './fix';
import { FixBuilder } from './fix-builder';
import { MAX_PACKET_BYTES, FragmentationDetector } from './fragmentation-detector';

/** In the middle of a file, silence is more likely a slow disk or a busy host than the end of the data. */
const FILE_TIMEOUT_MS = 10_000;
/** After a stall of the process, this much time is allowed for reading the bytes that arrived during it. */
const CATCH_UP_MS = 20;
/** A sentence's `raw` text lacks its CR LF. */
const LINE_END_BYTES = 2;

export interface LineCounters {
  bytes: number;
  /** The number of bytes outside sentences. */
  noise: number;
  sentences: number;
  /** Position sentences that came from another device on the line, or repeated an earlier fix. */
  ignored: number;
  /** The number of damaged or malformed sentences, by reason. */
  refused: Record<RejectReason, number>;
}

export interface PipelineOptions {
  name: string;
  checksum: ChecksumRule;
  clock: Clock;
  /** Whether the stream is live and not a recording. If this is left out, the pace of the fixes decides. */
  isLive?: boolean;
  listSatellites?: boolean;
  onSentence?: (sentence: Sentence) => void;
  onReject?: (reject: Reject) => void;
  /** Without this callback, no epochs are assembled. */
  onFix?: (fix: Fix) => void;
}

/**
 * Turns one stream's bytes into sentences and fixes. It does the timing for `EpochTracker`: it measures the waits between
 * chunks, and runs the timer that ends an epoch on silence.
 */
export class Pipeline {
  private readonly decoder: SentenceDecoder;
  private readonly silenceTimer: Timer;
  private readonly refused = Object.fromEntries(REJECT_REASONS.map((reason) => [reason, 0])) as LineCounters['refused'];
  private readonly fragmentation = new FragmentationDetector();
  private tracker: EpochTracker | null = null;
  private bytes = 0;
  private sentences = 0;
  /** The number of sentences that were ignored before the last `resetEpochs`. */
  private ignoredBefore = 0;
  private sentencesAtDrain = 0;
  /** Host times: when sentence data last came, when any bytes last came, and when the last valid fix did. */
  private activeAt: number;
  private pushedAt = 0;
  private validAt = 0;
  /** The time of the last `inputDrained`, or `null` while more bytes are known to follow. */
  private drainedAt: number | null = null;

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

  /** This count increases at each sentence's first byte. */
  get sentencesStarted(): number {
    return this.decoder.started;
  }

  /** Decodes a chunk. Call `inputDrained` when no more bytes are waiting. */
  push(chunk: Uint8Array): void {
    this.receive(chunk.length);
    const { tracker } = this;
    const epochsBefore = tracker?.epochCount ?? 0;
    this.decoder.push(chunk);
    // A small chunk with a whole epoch and part of the next shows a gateway that cuts the stream into packets, even if
    // it ends at a line end. Silence then no longer means that the receiver has finished an epoch.
    const isPacket = tracker?.awaitsMore && tracker.epochCount > epochsBefore + 1 && chunk.length <= MAX_PACKET_BYTES;
    if (isPacket) this.fragmentation.recordFragment(this.pushedAt);
  }

  /** Does what `push` and `inputDrained` do, for a sentence that is already decoded. */
  add(sentence: Sentence): void {
    this.receive(sentence.raw.length + LINE_END_BYTES);
    this.handleSentence(sentence);
    this.inputDrained();
  }

  /** Reports that all waiting bytes are read. With `moreComing`, as in a file, the epoch waits for the next chunk. */
  inputDrained(moreComing = false): void {
    const now = this.options.clock.now();
    // Noise alone does not keep an epoch open.
    if (this.sentences !== this.sentencesAtDrain || this.decoder.inSentence) this.activeAt = now;
    this.sentencesAtDrain = this.sentences;
    this.drainedAt = moreComing ? null : now;
    if (!moreComing) this.tracker?.endIfComplete();
    if (this.tracker === null || this.tracker.epoch.isEnded) return;
    if (moreComing) return this.endAfter(FILE_TIMEOUT_MS, false);
    const timeoutMs = this.fragmentation.timeoutMs(now, this.inSentence);
    const isDirectLine = !this.inSentence && !this.fragmentation.isFragmented(now) && this.options.isLive !== false;
    this.endAfter(Math.max(0, this.activeAt + timeoutMs - now), isDirectLine);
  }

  /** The input has ended. */
  flush(): void {
    this.silenceTimer.stop();
    this.decoder.end();
    this.tracker?.flush();
  }

  /** The connection has ended. This emits the open epoch, and drops an incomplete sentence. */
  interrupt(): void {
    this.decoder.discard();
    this.flush();
  }

  /** Removes and returns the incomplete sentence, so that a later `push` can restore it. */
  takeUnfinished(): Uint8Array {
    return this.decoder.discard();
  }

  /** Forgets all that was learned from earlier epochs. */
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
    // The waits in a replay come from our own pacing, and show nothing about the receiver.
    if (this.drainedAt !== null && this.options.isLive !== false) this.recordWait(now - this.drainedAt, now);
    this.drainedAt = null;
    this.pushedAt = now;
    // After half a day without a fix, times of day no longer show how much time has passed.
    if (now - this.validAt > DAY_MS / 2) {
      this.tracker?.forgetAfterLongGap();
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

  /**
   * On a direct line, silence ends the receiver's burst, so all sentences so far belong to the epoch. Behind a gateway
   * or in a file it does not, so those that seem to lead the next epoch are kept for that one.
   */
  private endAfter(ms: number, isDirectLine: boolean): void {
    const dueAt = this.options.clock.now() + ms;
    const end = (): void => (isDirectLine ? this.tracker?.endAtPause() : this.tracker?.endAtTimeout());
    this.silenceTimer.start(ms, () => {
      // Node.js runs timers before I/O, so after a stall the rest of the epoch may still be unread.
      if (this.options.clock.now() - dueAt > CATCH_UP_MS) this.silenceTimer.start(CATCH_UP_MS, end);
      else end();
    });
  }
}
