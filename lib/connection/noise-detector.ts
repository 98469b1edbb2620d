// Noise is received bytes that form no good sentence. A reject is a sentence that the decoder has refused.
import { Fault } from '../link/link';
import type { Reject } from '../protocol/framer';
import { type NoiseCause, NoiseSniffer } from '../protocol/noise';
import type { State } from './states';

/** Fewer bad bytes than this may be a single glitch, and are too few to classify. */
const MIN_BYTES = 8;
/**
 * Bursts of noise that are further apart are isolated glitches, as at a power-up, and do not add up. The limit is above
 * 2 s, so output that comes only every 2 s still does.
 */
const LONGEST_GAP_MS = 3500;

/**
 * Returns how long noise must last before the connection acts on it. A longer time rides out more glitches, but finds a
 * wrong baud rate later.
 */
export function noiseToleranceMs({ name }: State, hasRejectedSentences: boolean): number {
  // A search listens only briefly at each baud rate, so any noise counts at once.
  if (name === 'searching') return 0;
  // This covers about two bursts of 1 Hz output.
  if (name !== 'connected') return 1900;
  // A working link gets longer. Rejects get longest, because an overloaded line delivers a whole sentence only
  // occasionally (test/control/overload.test.js).
  return hasRejectedSentences ? 8000 : 2500;
}

/** Returns a fault that names the sentence and the field of a reject whose reason is `field`. */
export function badFieldFault({ raw, detail }: Reject): Fault {
  return new Fault('badField', { sentence: raw.slice(1).split(/[,*]/)[0], field: detail ?? '' });
}

interface NoiseRun {
  sniffer: NoiseSniffer;
  badBytes: number;
  firstAt: number;
  lastAt: number;
  /** The first reject with a bad field, which names the cause best, or else the latest reject. */
  reject: Reject | null;
}

/** Classifies the unusable bytes that have arrived since the last good sentence. */
export class NoiseDetector {
  private run: NoiseRun | null = null;

  clear(): void {
    this.run = null;
  }

  /** Takes a chunk that held no good sentence, and returns whether a GeoS binary frame starts in it. */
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
      if (reject.reason === 'no-checksum') run.sniffer.recordMissingChecksum();
    }
    return run.sniffer.push(chunk);
  }

  /** How long the noise has lasted, or -1 while there are too few bytes to classify. */
  get durationMs(): number {
    const { run } = this;
    return run === null || run.badBytes < MIN_BYTES ? -1 : run.lastAt - run.firstAt;
  }

  get cause(): NoiseCause {
    return this.run?.sniffer.cause ?? 'not-nmea';
  }

  /** Returns the fault if the bytes are sentences at the right baud rate that were rejected, and `null` otherwise. */
  rejectionFault(isTruncationLikely: boolean): Fault | null {
    const reject = this.run?.reject;
    if (!reject) return null;
    // Truncation is checked first, because two truncated sentences can look like one with a bad field.
    if (isTruncationLikely) return new Fault('cutShort');
    if (reject.reason === 'field') return badFieldFault(reject);
    return this.cause === 'no-checksum' ? new Fault('noChecksum') : null;
  }
}
