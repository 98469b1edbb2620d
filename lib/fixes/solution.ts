import type { Quality } from '../protocol/quality';
import type { GGA } from '../protocol/sentences/gga';
import type { GLL } from '../protocol/sentences/gll';
import type { GNS } from '../protocol/sentences/gns';
import type { RMC } from '../protocol/sentences/rmc';
import type { Position } from './fix';
import type { TimedPosition } from './timed-sentence';
import { claimsFix, deniesFix, hasPosition, isSatelliteTalker, positionsAgree, type Tagged } from '../protocol/tagged';

/** What one epoch's position sentences come to, when those of other devices on the line are left out. */
export class Solution {
  gga: GGA | null = null;
  gns: GNS | null = null;
  rmc: RMC | null = null;
  gll: GLL | null = null;
  hasGgaPerSystem = false;
  /** The talkers of the receiver that has the fix. Empty when none has. */
  readonly talkers: string[] = [];

  private readonly sentences: readonly Tagged[];

  /** Where several receivers have a fix, the one with a talker in `followed` is kept to. */
  constructor(positions: readonly TimedPosition[], followed: readonly string[]) {
    const sentences = (this.sentences = positions.map(({ sentence }) => sentence));
    const lead = this.findLead(followed);
    for (const sentence of sentences) {
      if (lead === null) this.take(sentence, null);
      else if (!deniesFix(sentence)) {
        const isOwn = this.mayBeOneReceiver(sentence.talker, lead.talker);
        if (isOwn && !this.talkers.includes(sentence.talker)) this.talkers.push(sentence.talker);
        if (isOwn || positionsAgree(sentence, lead)) this.take(sentence, lead);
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
  private findLead(followed: readonly string[]): Tagged | null {
    let lead: Tagged | null = null;
    for (const sentence of this.sentences) {
      if (!claimsFix(sentence) || (lead !== null && !outranks(sentence, lead, followed))) continue;
      if (!this.isContradicted(sentence)) lead = sentence;
    }
    return lead;
  }

  private isContradicted(claim: Tagged): boolean {
    for (const other of this.sentences) {
      if (!deniesFix(other) && !disputeFixedPosition(claim, other) && !disputeFixedPosition(other, claim)) continue;
      if (other.talker === claim.talker) return true;
      const isUsualSplit = isSplitOff(claim, other) || isSplitOff(other, claim);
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

  private take(sentence: Tagged, lead: Tagged | null): void {
    if (sentence.type === 'GGA') {
      this.hasGgaPerSystem ||= this.gga !== null;
      this.gga = preferred(this.gga, sentence, lead);
    } else if (sentence.type === 'RMC') this.rmc = preferred(this.rmc, sentence, lead);
    else if (sentence.type === 'GNS') this.gns = preferred(this.gns, sentence, lead);
    else this.gll = preferred(this.gll, sentence, lead);
  }
}

/** The followed source is kept to, unless it only repeats what a better one has said. */
function outranks(sentence: Tagged, lead: Tagged, followed: readonly string[]): boolean {
  if (sentence.talker === lead.talker) return false;
  const isFollowed = followed.includes(sentence.talker);
  if (isFollowed !== followed.includes(lead.talker) && !positionsAgree(sentence, lead)) return isFollowed;
  return rank(sentence) > rank(lead);
}

function rank({ talker }: Tagged): number {
  return talker === 'GN' ? 2 : isSatelliteTalker(talker) ? 1 : 0;
}

/** Receivers, a GeoS among them, send GGA under one system's talker, or GNS under another than the rest. */
function isSplitOff(sentence: Tagged, rest: Tagged): boolean {
  return sentence.type === 'GNS' || (sentence.type === 'GGA' && rest.talker === 'GN');
}

/** Status V with mode M is a fix only for a receiver that is in fixed-position mode throughout. */
function disputeFixedPosition(fixed: Tagged, other: Tagged): boolean {
  return fixed.quality === 'fixed-position' && other.quality !== 'fixed-position' && fixed.raw.includes(',V,');
}

/** Some receivers repeat a sentence for each system; the combined one is the solution. */
function preferred<S extends Tagged>(held: S | null, next: S, lead: Tagged | null): S {
  if (held === null) return next;
  const isBetter = held.talker !== 'GN' && (next.talker === 'GN' || next.talker === lead?.talker);
  return hasPosition(next) && (!hasPosition(held) || isBetter) ? next : held;
}
