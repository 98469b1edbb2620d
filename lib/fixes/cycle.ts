import { EXPIRY_MS } from './receiver-time';

const EPOCHS_TO_LEARN = 2;
const GAPS_KEPT = 3;
const MISSES_TO_UNLEARN = 3;
const SLOWEST_PERIOD_MS = 20_000;
const JITTER_MS = 20;
const MAX_KINDS = 64;
const EVERY_EPOCH = 0;

interface Rhythm {
  seenAt: number;
  seenInEpoch: number;
  /** The latest distances between sightings, in the receiver's time. */
  gaps: number[];
  misses: number;
  awaited: boolean;
  /** Worth waiting for even while its period is a guess. */
  vital: boolean;
}

function isMultiple(elapsed: number, period: number): boolean {
  return (elapsed + JITTER_MS) % period <= 2 * JITTER_MS;
}

/** Learns when each kind of sentence comes, to tell when an epoch has all that it will get. */
export class Cycle {
  private readonly rhythms = new Map<number, Rhythm>();
  private epoch = 0;
  private now = 0;
  private awaited = 0;
  private jumpedAt = -Infinity;

  /** The first epoch may have been joined half-way, so it takes a second one to know the cycle. */
  get complete(): boolean {
    return this.epoch > EPOCHS_TO_LEARN && this.awaited === 0 && this.now - this.jumpedAt > 1000;
  }

  get awaitsMore(): boolean {
    return this.awaited > 0;
  }

  /** After a jump in time, it takes a second to find where the once-a-second sentences now fall. */
  forget(now: number): void {
    this.jumpedAt = now;
    this.rhythms.clear();
    this.epoch = 0;
  }

  startEpoch(now: number): void {
    this.epoch++;
    this.now = now;
    this.awaited = 0;
    this.rhythms.forEach(this.schedule, this);
  }

  saw(kind: number, vital: boolean): void {
    const rhythm = this.rhythms.get(kind);
    if (rhythm === undefined) {
      if (this.rhythms.size === MAX_KINDS) return;
      this.rhythms.set(kind, { seenAt: this.now, seenInEpoch: this.epoch, gaps: [], misses: 0, awaited: false, vital });
      return;
    }
    if (rhythm.seenInEpoch === this.epoch) return;
    if (rhythm.awaited) this.awaited--;
    if (rhythm.misses >= MISSES_TO_UNLEARN && rhythm.gaps.length > 0) rhythm.gaps.length = 0;
    else this.noteGap(rhythm, rhythm.seenInEpoch === this.epoch - 1 ? EVERY_EPOCH : this.now - rhythm.seenAt);
    rhythm.seenAt = this.now;
    rhythm.seenInEpoch = this.epoch;
    rhythm.misses = 0;
    rhythm.awaited = false;
  }

  private noteGap(rhythm: Rhythm, gap: number): void {
    const { gaps } = rhythm;
    // `push` would make room for seventeen, in each rhythm of each stream.
    if (gaps.length < GAPS_KEPT) rhythm.gaps = gaps.concat(gap);
    else {
      for (let at = 1; at < GAPS_KEPT; at++) gaps[at - 1] = gaps[at];
      gaps[GAPS_KEPT - 1] = gap;
    }
  }

  private schedule(rhythm: Rhythm, kind: number): void {
    const elapsed = this.now - rhythm.seenAt;
    if (rhythm.awaited) rhythm.misses++;
    if (elapsed > EXPIRY_MS) this.rhythms.delete(kind);
    else if ((rhythm.awaited = this.isDue(rhythm, elapsed))) this.awaited++;
  }

  private isDue({ gaps, misses, vital, seenInEpoch }: Rhythm, elapsed: number): boolean {
    const onWholeSecond = isMultiple(this.now, 1000) || isMultiple(elapsed, 1000);
    if (gaps.length === 0) {
      // Seen once: any period is possible, so wait wherever a second sighting could fall.
      if (seenInEpoch === this.epoch - 1) return true;
      return vital && (elapsed < 1000 || (isMultiple(elapsed, 1000) && elapsed <= SLOWEST_PERIOD_MS + JITTER_MS));
    }
    // It has stopped, or has just been slowed down to once a second.
    if (misses >= MISSES_TO_UNLEARN) return onWholeSecond && elapsed <= 1000 + JITTER_MS;
    for (const gap of gaps) if (gap === EVERY_EPOCH || isMultiple(elapsed, gap)) return true;
    return false;
  }
}
