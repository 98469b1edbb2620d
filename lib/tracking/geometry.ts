import type { GSA } from '../protocol/sentences/gsa';
import { EXPIRY_MS } from './receiver-time';

const MAX_GSA_PER_EPOCH = 16;

/** The satellites in use and the DOPs, from the GSAs of the latest epoch that had any. */
export class Geometry {
  used = new Set<string>();
  /** The GSA that speaks for the solution: a system with no fix of its own does not. */
  gsa: GSA | null = null;
  hdop: number | null = null;

  private gsaAt = 0;
  private hdopAt = 0;
  private countInEpoch = 0;

  startEpoch(now: number): void {
    this.countInEpoch = 0;
    if (now - this.hdopAt > EXPIRY_MS) this.hdop = null;
    if (this.gsa !== null && now - this.gsaAt > EXPIRY_MS) {
      this.gsa = null;
      this.used.clear();
    }
  }

  /** Gives the sentence's place among its epoch's GSAs. */
  add(sentence: GSA, now: number): number {
    const place = this.countInEpoch++ % MAX_GSA_PER_EPOCH;
    if (place === 0) this.used = new Set();
    for (const id of sentence.satellites) this.used.add(id);
    if (place === 0 || (sentence.dimension ?? 0) > (this.gsa?.dimension ?? 0)) {
      this.gsa = sentence;
      this.gsaAt = now;
      this.noteHdop(sentence.hdop, now);
    }
    return place;
  }

  noteHdop(hdop: number | null, now: number): void {
    if (hdop === null) return;
    this.hdop = hdop;
    this.hdopAt = now;
  }
}
