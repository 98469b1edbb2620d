import { Fault } from '../link/link';
import type { Reject } from '../protocol/framer';
import { type NoiseCause, NoiseSniffer } from '../protocol/noise';
import type { State } from './states';

const MIN_BYTES = 8;
/** Bursts further apart are glitches, such as a receiver makes when it powers up or goes to sleep. */
const LONGEST_GAP_MS = 3500;

/**
 * How long unusable bytes must last before we act: over two bursts at first, and more on a line that has worked.
 * An overloaded line lets a whole sentence through now and then, so refused ones get longest.
 */
export function noiseToleranceMs({ name }: State, hasRejectedSentences: boolean): number {
  if (name === 'searching') return 0;
  if (name !== 'connected') return 1900;
  return hasRejectedSentences ? 8000 : 2500;
}

/** Names the sentence and the field of a `field` refusal. */
export function badFieldFault({ raw, detail }: Reject): Fault {
  return new Fault('badField', { sentence: raw.slice(1).split(/[,*]/)[0], field: detail ?? '' });
}

interface NoiseRun {
  sniffer: NoiseSniffer;
  badBytes: number;
  firstAt: number;
  lastAt: number;
  /** The first with a bad field, else the latest. */
  reject: Reject | null;
}

/** Judges what has come since the last good sentence. */
export class NoiseDetector {
  private run: NoiseRun | null = null;

  clear(): void {
    this.run = null;
  }

  /** Takes a chunk that held no good sentence, and says whether a binary frame starts in it. */
  add(chunk: Uint8Array, noiseBytes: number, rejects: Reject[], now: number): boolean {
    if (this.run === null || now - this.run.lastAt > LONGEST_GAP_MS) {
      this.run = { sniffer: new NoiseSniffer(), badBytes: 0, firstAt: now, lastAt: now, reject: null };
    }
    const { run } = this;
    run.lastAt = now;
    run.badBytes += noiseBytes;
    for (const reject of rejects) {
      run.badBytes += reject.raw.length;
      if (run.reject?.reason !== 'field') run.reject = reject;
      if (reject.reason === 'no-checksum') run.sniffer.noteMissingChecksum();
    }
    return run.sniffer.push(chunk);
  }

  /** How long it has gone on; -1 while there is too little to judge. */
  get durationMs(): number {
    const { run } = this;
    return run === null || run.badBytes < MIN_BYTES ? -1 : run.lastAt - run.firstAt;
  }

  get cause(): NoiseCause {
    return this.run?.sniffer.cause ?? 'not-nmea';
  }

  /** What is wrong, if the bytes are sentences at the right speed, which we refuse. */
  rejectionFault(isSaturated: boolean): Fault | null {
    const reject = this.run?.reject;
    if (!reject) return null;
    // Pieces of two sentences can pass for one with a bad field.
    if (isSaturated) return new Fault('cutShort');
    if (reject.reason === 'field') return badFieldFault(reject);
    return this.cause === 'no-checksum' ? new Fault('noChecksum') : null;
  }
}
