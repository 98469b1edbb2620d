import type { GGA } from '../protocol/sentences/gga';
import type { GNS } from '../protocol/sentences/gns';
import type { VTG } from '../protocol/sentences/vtg';
import { Solution } from './solution';
import { claimsFix, isSatelliteTalker, lacksFraction, positionsAgree, type Tagged } from '../protocol/tagged';

const MAX_SENTENCES = 16;

/** Whether two times of day are in the same second. */
export function isSameSecond(first: string | null, second: string | null): boolean {
  return first !== null && second !== null && first[7] === second[7] && first.startsWith(second.slice(0, 8));
}

/** The sentences of one moment. Nothing here outlives the epoch. */
export class Epoch {
  /** At most one of each type from each talker. */
  readonly sentences: Tagged[] = [];
  vtg: VTG | null = null;
  /** Its fix has left; later sentences with its tag make no second one. */
  ended = false;

  private oldestCorrections: GNS | null = null;
  private hasWholeSeconds = false;
  private solved: Solution | null = null;

  /** `followed` are the talkers of the receiver that had the last fix. */
  constructor(
    public tag: string | null,
    readonly followed: readonly string[],
  ) {}

  get solution(): Solution {
    return (this.solved ??= new Solution(this.sentences, this.followed));
  }

  get corrections(): GGA | GNS | null {
    const { gga, gns } = this.solution;
    if (gga !== null && gga.correctionAge !== null) return gga;
    if (gns !== null && gns.correctionAge !== null) return gns;
    return this.oldestCorrections ?? (gga !== null && gga.station !== null ? gga : gns);
  }

  add(sentence: Tagged): void {
    if (this.has(sentence) || this.sentences.length === MAX_SENTENCES) return;
    this.sentences.push(sentence);
    this.solved = null;
    if (lacksFraction(sentence)) this.hasWholeSeconds = true;
    else this.tag = sentence.timeOfDay ?? this.tag;
  }

  addSupplement(sentence: GNS): void {
    const oldest = this.oldestCorrections?.correctionAge ?? -1;
    if (sentence.correctionAge !== null && sentence.correctionAge > oldest) this.oldestCorrections = sentence;
  }

  /** A receiver's outranks an instrument's. Of one talker's two, the first was left over from an earlier burst. */
  addVelocity(sentence: VTG): void {
    if (sentence.quality === 'none') return;
    const held = this.vtg?.talker ?? sentence.talker;
    if (held === sentence.talker || (!isSatelliteTalker(held) && isSatelliteTalker(sentence.talker))) {
      this.vtg = sentence;
    }
  }

  /** Whether a sentence of this type and talker is in already. */
  has(sentence: Tagged): boolean {
    return this.twinOf(sentence) !== null;
  }

  /** Some receivers write one type's tag in whole seconds, and another's with its fraction. */
  sharesTag(sentence: Tagged): boolean {
    const tag = sentence.timeOfDay;
    if (tag === this.tag) return true;
    if (!(this.hasWholeSeconds || lacksFraction(sentence)) || !isSameSecond(tag, this.tag)) return false;
    const isSameMoment = (held: Tagged): boolean =>
      held.type !== sentence.type && positionsAgree(held, sentence) && lacksFraction(held) !== lacksFraction(sentence);
    return this.sentences.every((held) => held.timeOfDay === null || held.timeOfDay === tag || isSameMoment(held));
  }

  /** Whether the sentence opens another epoch. */
  isFollowedBy(sentence: Tagged): boolean {
    if (sentence.timeOfDay === null) return this.has(sentence);
    if (!this.sharesTag(sentence)) return true;
    const twin = this.twinOf(sentence);
    if (twin === null) return this.ended && !this.solution.isValid && this.isRescuedBy(sentence);
    // Some receivers stop their clock when they lose the fix, and each void epoch must still be told.
    if (sentence.quality === 'none' && this.ended) return true;
    return sentence.quality !== twin.quality || !positionsAgree(sentence, twin) || datesDiffer(sentence, twin);
  }

  /** Whether it comes from a receiver with a fix, when only others without one have spoken. */
  private isRescuedBy(sentence: Tagged): boolean {
    return claimsFix(sentence) && new Solution([...this.sentences, sentence], this.followed).isValid;
  }

  private twinOf({ type, talker }: Tagged): Tagged | null {
    for (const held of this.sentences) if (held.type === type && held.talker === talker) return held;
    return null;
  }
}

function datesDiffer(first: Tagged, second: Tagged): boolean {
  if (first.type !== 'RMC' || second.type !== 'RMC') return false;
  return first.date !== null && second.date !== null && first.date !== second.date;
}
