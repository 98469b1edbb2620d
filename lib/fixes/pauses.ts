export const SHORTEST_PAUSE_MS = 20;
/** A wait counts no more for being longer than this. */
const LONGEST_MS = 5000;
/** How many times as long as any other wait a pause is. On a slow line, each sentence is itself waited for. */
const CLEAR_RATIO = 1.5;
/** Less than this share of the time between epochs, within these bounds, may be a busy host. */
const LEAST = { share: 0.2, fromMs: SHORTEST_PAUSE_MS, toMs: 300 };
const FADING_PER_EPOCH = 0.9;

/** Finds the pause between two bursts, among the waits from one epoch's last position sentence to the next's first. */
export class Pauses {
  private sinceSentence = 0;
  private longest = 0;
  private longestAt = 0;
  /** The longest recent wait that was no pause. */
  private ordinary = 0;

  /** A wait that cuts a sentence or an epoch in two comes from the transport. */
  noteWait(ms: number, isCut: boolean): void {
    if (isCut) this.noteOrdinary(Math.min(ms, LONGEST_MS));
    else this.sinceSentence = Math.min(this.sinceSentence + ms, LONGEST_MS);
  }

  /** `place` is how many sentences have come since the last position sentence. */
  noteSentence(place: number): void {
    const wait = this.sinceSentence;
    if (wait === 0) return;
    this.sinceSentence = 0;
    this.noteOrdinary(Math.min(wait, this.longest));
    if (wait <= this.longest) return;
    this.longest = wait;
    this.longestAt = place;
  }

  /** The waits so far lay within one epoch. */
  noteSameEpoch(): void {
    this.noteOrdinary(this.longest);
    this.longest = 0;
  }

  /** At a new epoch, `step` after the last: the place of the sentence that followed the pause, if there was one. */
  find(step: number): number | null {
    const least = Math.min(Math.max(LEAST.share * step, LEAST.fromMs), LEAST.toMs);
    const isClear = this.longest >= least && this.longest > CLEAR_RATIO * this.ordinary;
    this.longest = 0;
    this.ordinary *= FADING_PER_EPOCH;
    return isClear ? this.longestAt : null;
  }

  private noteOrdinary(ms: number): void {
    this.ordinary = Math.max(this.ordinary, ms);
  }
}
