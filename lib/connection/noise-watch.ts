import { type NoiseCause, NoiseSniffer } from '../protocol/noise';

const LEAST_BYTES = 8;
/** Bursts further apart are glitches, such as a receiver makes when it powers up or goes to sleep. */
const LONGEST_GAP_MS = 3500;

/** Judges what has come since the last good sentence. */
export class NoiseWatch {
  private sniffer: NoiseSniffer | null = null;
  private badBytes = 0;
  private firstAt = 0;
  private lastAt = 0;

  clear(): void {
    this.sniffer = null;
  }

  /** Takes a chunk that held no good sentence, and says whether a binary frame starts in it. */
  add(chunk: Uint8Array, badBytes: number, lacksChecksum: boolean, now: number): boolean {
    if (this.sniffer === null || now - this.lastAt > LONGEST_GAP_MS) {
      this.sniffer = new NoiseSniffer();
      this.badBytes = 0;
      this.firstAt = now;
    }
    this.lastAt = now;
    this.badBytes += badBytes;
    if (lacksChecksum) this.sniffer.noteMissingChecksum();
    return this.sniffer.push(chunk);
  }

  /** The likely cause, once noise has gone on for `ms`. */
  causeAfter(ms: number): NoiseCause | null {
    if (this.sniffer === null || this.badBytes < LEAST_BYTES || this.lastAt - this.firstAt < ms) return null;
    return this.sniffer.cause;
  }
}
