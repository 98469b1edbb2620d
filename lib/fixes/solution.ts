import type { Quality } from '../protocol/quality';
import type { GGA } from '../protocol/sentences/gga';
import type { GLL } from '../protocol/sentences/gll';
import type { GNS } from '../protocol/sentences/gns';
import type { RMC } from '../protocol/sentences/rmc';
import type { Position } from './fix';
import type { TimedPosition } from './timed-sentence';
import {
  claimsFix,
  deniesFix,
  hasPosition,
  isSatelliteTalker,
  positionsAgree,
  type PositionSentence,
} from '../protocol/position-sentence';

/** What one epoch's position sentences come to, when those of other devices on the line are left out. */
export class Solution {
  gga: GGA | null = null;
  gns: GNS | null = null;
  rmc: RMC | null = null;
  gll: GLL | null = null;
  hasGgaPerSystem = false;
  /** The talkers of the receiver that has the fix. Empty when none has. */
  readonly talkers: string[] = [];

  private readonly sentences: readonly PositionSentence[];

  /** Where several receivers have a fix, the one with a talker in `preferredTalkers` is kept to. */
  constructor(positions: readonly TimedPosition[], preferredTalkers: readonly string[]) {
    const sentences = (this.sentences = positions.map(({ sentence }) => sentence));
    const best = this.findBest(preferredTalkers);
    for (const sentence of sentences) {
      if (best === null) this.take(sentence, null);
      else if (!deniesFix(sentence)) {
        const isOwn = this.mayBeOneReceiver(sentence.talker, best.talker);
        if (isOwn && !this.talkers.includes(sentence.talker)) this.talkers.push(sentence.talker);
        if (isOwn || positionsAgree(sentence, best)) this.take(sentence, best);
      }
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

  /** The best sentence that claims a fix, and that its own receiver does not contradict. */
  private findBest(preferredTalkers: readonly string[]): PositionSentence | null {
    let best: PositionSentence | null = null;
    for (const sentence of this.sentences) {
      if (!claimsFix(sentence) || (best !== null && !outranks(sentence, best, preferredTalkers))) continue;
      if (!this.isContradicted(sentence)) best = sentence;
    }
    return best;
  }

  private isContradicted(claim: PositionSentence): boolean {
    for (const other of this.sentences) {
      if (!deniesFix(other) && !conflictsWithFixedPosition(claim, other) && !conflictsWithFixedPosition(other, claim))
        continue;
      if (other.talker === claim.talker) return true;
      const isUsualSplit = mayHaveOwnTalker(claim, other) || mayHaveOwnTalker(other, claim);
      if (isUsualSplit && this.mayBeOneReceiver(claim.talker, other.talker)) return true;
    }
    return false;
  }

  /** Two talkers that send the same type each speak for themselves. */
  private mayBeOneReceiver(first: string, second: string): boolean {
    if (first === second) return true;
    if (!isSatelliteTalker(first) || !isSatelliteTalker(second)) return false;
    const { sentences } = this;
    return !sentences.some(
      ({ talker, type }) =>
        talker === first && sentences.some((other) => other.talker === second && other.type === type),
    );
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

/** The preferredTalkers source is kept to, unless it only repeats what a better one has said. */
function outranks(sentence: PositionSentence, best: PositionSentence, preferredTalkers: readonly string[]): boolean {
  if (sentence.talker === best.talker) return false;
  const isPreferred = preferredTalkers.includes(sentence.talker);
  if (isPreferred !== preferredTalkers.includes(best.talker) && !positionsAgree(sentence, best)) return isPreferred;
  return rank(sentence) > rank(best);
}

function rank({ talker }: PositionSentence): number {
  return talker === 'GN' ? 2 : isSatelliteTalker(talker) ? 1 : 0;
}

/** Receivers, a GeoS among them, send GGA under one system's talker, or GNS under another than the rest. */
function mayHaveOwnTalker(sentence: PositionSentence, rest: PositionSentence): boolean {
  return sentence.type === 'GNS' || (sentence.type === 'GGA' && rest.talker === 'GN');
}

/** Status V with mode M is a fix only for a receiver that is in fixed-position mode throughout. */
function conflictsWithFixedPosition(fixed: PositionSentence, other: PositionSentence): boolean {
  return fixed.quality === 'fixed-position' && other.quality !== 'fixed-position' && fixed.raw.includes(',V,');
}

/** Some receivers repeat a sentence for each system; the combined one is the solution. */
function preferred<S extends PositionSentence>(current: S | null, next: S, best: PositionSentence | null): S {
  if (current === null) return next;
  const isBetter = current.talker !== 'GN' && (next.talker === 'GN' || next.talker === best?.talker);
  return hasPosition(next) && (!hasPosition(current) || isBetter) ? next : current;
}
