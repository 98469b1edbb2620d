import { Fault } from '../link/link';
import type { Reject } from '../protocol/framer';
import { type NoiseCause, NoiseSniffer } from '../protocol/noise';
import type { State } from './states';

const LEAST_BYTES = 8;
/** Bursts further apart are glitches, such as a receiver makes when it powers up or goes to sleep. */
const LONGEST_GAP_MS = 3500;

/**
 * How long unusable bytes must last before we act: over two bursts at first, and more on a line that has worked.
 * An overloaded line lets a whole sentence through now and then, so refused ones get longest.
 */
export function patienceMs({ name }: State, areRefusedSentences: boolean): number {
  if (name === 'searching') return 0;
  if (name !== 'connected') return 1900;
  return areRefusedSentences ? 8000 : 2500;
}

/** Names the sentence and the field of a `field` refusal. */
export function badField({ raw, detail }: Reject): Fault {
  return new Fault('badField', { sentence: raw.slice(1).split(/[,*]/)[0], field: detail ?? '' });
}

interface Stretch {
  sniffer: NoiseSniffer;
  badBytes: number;
  firstAt: number;
  lastAt: number;
  /** The first with a bad field, else the latest. */
  refusal: Reject | null;
}

/** Judges what has come since the last good sentence. */
export class NoiseWatch {
  private stretch: Stretch | null = null;

  clear(): void {
    this.stretch = null;
  }

  /** Takes a chunk that held no good sentence, and says whether a binary frame starts in it. */
  add(chunk: Uint8Array, noiseBytes: number, refusals: Reject[], now: number): boolean {
    if (this.stretch === null || now - this.stretch.lastAt > LONGEST_GAP_MS) {
      this.stretch = { sniffer: new NoiseSniffer(), badBytes: 0, firstAt: now, lastAt: now, refusal: null };
    }
    const { stretch } = this;
    stretch.lastAt = now;
    stretch.badBytes += noiseBytes;
    for (const refusal of refusals) {
      stretch.badBytes += refusal.raw.length;
      if (stretch.refusal?.reason !== 'field') stretch.refusal = refusal;
      if (refusal.reason === 'no-checksum') stretch.sniffer.noteMissingChecksum();
    }
    return stretch.sniffer.push(chunk);
  }

  /** How long it has gone on; -1 while there is too little to judge. */
  get lastedMs(): number {
    const { stretch } = this;
    return stretch === null || stretch.badBytes < LEAST_BYTES ? -1 : stretch.lastAt - stretch.firstAt;
  }

  get cause(): NoiseCause {
    return this.stretch?.sniffer.cause ?? 'not-nmea';
  }

  /** What is wrong, if the bytes are sentences at the right speed, which we refuse. */
  refusedFor(isLineFull: boolean): Fault | null {
    const refusal = this.stretch?.refusal;
    if (!refusal) return null;
    // Pieces of two sentences can pass for one with a bad field.
    if (isLineFull) return new Fault('cutShort');
    if (refusal.reason === 'field') return badField(refusal);
    return this.cause === 'no-checksum' ? new Fault('noChecksum') : null;
  }
}
