// Decides which device has the fix, among the position sentences of one moment.
// test/fixes/sources.test.js has the cases.
import {
  claimsFix,
  deniesFix,
  isSatelliteTalker,
  positionsAgree,
  type PositionSentence,
} from '../protocol/position-sentence';
import type { TimedPosition } from './timed-sentence';

type Positions = readonly TimedPosition[];

/** Returns the best sentence that claims a fix, and that its own receiver does not contradict. */
export function findBestFix(positions: Positions, preferredTalkers: readonly string[]): PositionSentence | null {
  let best: PositionSentence | null = null;
  for (const { sentence } of positions) {
    if (!claimsFix(sentence) || (best !== null && !outranks(sentence, best, preferredTalkers))) continue;
    if (!isContradicted(sentence, positions)) best = sentence;
  }
  return best;
}

/** Returns the talkers of the receiver that sent `best`. */
export function talkersOf(best: PositionSentence | null, positions: Positions): string[] {
  if (best === null) return [];
  const talkers = [best.talker];
  for (const { talker, sentence } of positions) {
    if (talkers.includes(talker) || deniesFix(sentence)) continue;
    if (mayBeOneReceiver(talker, best.talker, positions)) talkers.push(talker);
  }
  return talkers;
}

/** The preferred device, which had the last fix, keeps its place unless a higher-ranked one has the same position. */
function outranks(sentence: PositionSentence, best: PositionSentence, preferredTalkers: readonly string[]): boolean {
  if (sentence.talker === best.talker) return false;
  const isPreferred = preferredTalkers.includes(sentence.talker);
  if (isPreferred !== preferredTalkers.includes(best.talker) && !positionsAgree(sentence, best)) return isPreferred;
  return rank(sentence) > rank(best);
}

/** A solution from several systems (GN) ranks above one system's, and that ranks above a plotter's or an instrument's. */
function rank({ talker }: PositionSentence): number {
  return talker === 'GN' ? 2 : isSatelliteTalker(talker) ? 1 : 0;
}

/** Checks whether the receiver that claims a fix denies it in another sentence, possibly under another talker. */
function isContradicted(claim: PositionSentence, positions: Positions): boolean {
  for (const { sentence: other } of positions) {
    if (other === claim) continue;
    if (!deniesFix(other) && !conflictsWithFixedPosition(claim, other) && !conflictsWithFixedPosition(other, claim))
      continue;
    if (other.talker === claim.talker) return true;
    const isKnownTalkerPair = mayHaveOwnTalker(claim, other) || mayHaveOwnTalker(other, claim);
    if (isKnownTalkerPair && mayBeOneReceiver(claim.talker, other.talker, positions)) return true;
  }
  return false;
}

/** Two talkers that send the same type are two devices. */
function mayBeOneReceiver(first: string, second: string, positions: Positions): boolean {
  if (!isSatelliteTalker(first) || !isSatelliteTalker(second)) return false;
  const secondSends = (type: string): boolean =>
    positions.some((other) => other.talker === second && other.type === type);
  return !positions.some(({ talker, type }) => talker === first && secondSends(type));
}

/** A SiRFstarV sends GGA under GP beside RMC under GN. A GeoS in NMEA 2.x sends GNS under GN beside others under GP. */
function mayHaveOwnTalker(sentence: PositionSentence, rest: PositionSentence): boolean {
  return sentence.type === 'GNS' || (sentence.type === 'GGA' && rest.talker === 'GN');
}

/** NMEA 0183 gives a fixed position status V with mode M. That is a fix only if all of the sentences show this mode. */
function conflictsWithFixedPosition(fixed: PositionSentence, other: PositionSentence): boolean {
  return fixed.quality === 'fixed-position' && other.quality !== 'fixed-position' && fixed.raw.includes(',V,');
}
