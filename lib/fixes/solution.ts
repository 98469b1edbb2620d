import type { Quality } from '../protocol/quality';
import type { GGA } from '../protocol/sentences/gga';
import type { GLL } from '../protocol/sentences/gll';
import type { GNS } from '../protocol/sentences/gns';
import type { RMC } from '../protocol/sentences/rmc';
import type { Position } from './fix';
import type { TimedPosition } from './timed-sentence';
import { deniesFix, hasPosition, positionsAgree, type PositionSentence } from '../protocol/position-sentence';
import { findBestFix, talkersOf } from './fix-source';

/** Combines one epoch's position sentences into a solution, and leaves out those of other devices on the line. */
export class Solution {
  gga: GGA | null = null;
  gns: GNS | null = null;
  rmc: RMC | null = null;
  gll: GLL | null = null;
  hasGgaPerSystem = false;
  /** The talkers of the receiver that has the fix. The list is empty if none has. */
  readonly talkers: string[];

  /** If several devices have a fix, the one with `preferredTalkers` is chosen. */
  constructor(positions: readonly TimedPosition[], preferredTalkers: readonly string[]) {
    const best = findBestFix(positions, preferredTalkers);
    this.talkers = talkersOf(best, positions);
    for (const { talker, sentence } of positions) {
      // Without a fix, any sentence may give the last known position. With one, another device's counts if it agrees.
      const isUsable =
        best === null || (!deniesFix(sentence) && (this.talkers.includes(talker) || positionsAgree(sentence, best)));
      if (isUsable) this.take(sentence, best);
    }
  }

  get isValid(): boolean {
    return this.talkers.length > 0;
  }

  get quality(): Quality {
    if (!this.isValid) return 'none';
    return this.gga?.quality ?? this.gns?.quality ?? this.rmc?.quality ?? this.gll?.quality ?? 'none';
  }

  get position(): Position | null {
    const { gga, gns, rmc, gll } = this;
    const source = hasPosition(gga) ? gga : hasPosition(gns) ? gns : hasPosition(rmc) ? rmc : gll;
    return hasPosition(source) ? { lat: source.lat, lon: source.lon, alt: gga?.alt ?? gns?.alt ?? null } : null;
  }

  get hdop(): number | null {
    return this.gga?.hdop ?? this.gns?.hdop ?? null;
  }

  private take(sentence: PositionSentence, best: PositionSentence | null): void {
    if (sentence.type === 'GGA') {
      this.hasGgaPerSystem ||= this.gga !== null;
      this.gga = preferred(this.gga, sentence, best);
    } else if (sentence.type === 'RMC') this.rmc = preferred(this.rmc, sentence, best);
    else if (sentence.type === 'GNS') this.gns = preferred(this.gns, sentence, best);
    else this.gll = preferred(this.gll, sentence, best);
  }
}

/** A SiRFstarV sends a GGA for each system. A combined sentence (GN) is preferred, and then the best fix's talker. */
function preferred<S extends PositionSentence>(current: S | null, next: S, best: PositionSentence | null): S {
  if (current === null) return next;
  const isBetter = current.talker !== 'GN' && (next.talker === 'GN' || next.talker === best?.talker);
  return hasPosition(next) && (!hasPosition(current) || isBetter) ? next : current;
}
