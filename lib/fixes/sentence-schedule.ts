/*
 * Stage 3 of epoch assembly: learns when each kind of sentence is due, so that an epoch can end with its last sentence
 * and need not wait for the next epoch or for silence.
 *
 * A kind is a sentence type from one talker, where each GSA of an epoch and each GSV group counts separately. A GeoS
 * sends each type with every fix, or at a period of its own from 1 to 20 s. A kind is due when one of its last three
 * periods says so, which lets the true period outlast a lost sentence.
 *
 * Limit: the first sentence of a new kind may arrive after its epoch has ended.
 */
import type { Epoch } from './epoch';
import { EXPIRY_MS } from './receiver-time';
import { groupEndedBy } from './sky';
import type { TimedSentence } from './timed-sentence';

/** The first epoch may have been joined half-way, so it takes a second one to learn the schedule. */
const EPOCHS_TO_LEARN = 2;
/** One miss may be a lost sentence. More misses are surer, but each delays a fix after a sentence is switched off. */
const MISSES_TO_UNLEARN = 3;
const SLOWEST_PERIOD_MS = 20_000;
/**
 * Times of day may be this far off their period. It is well under the 100 ms between the epochs of a 10 Hz receiver.
 */
const JITTER_MS = 20;
/** This bounds the memory on a stream with arbitrary talkers. */
const MAX_KINDS = 64;
/** This period stands for a kind that comes with every fix, whatever the rate. */
const EVERY_EPOCH = 0;
/** A fix is complete without these types, so they are awaited only once their period is known. */
const OPTIONAL_TYPES = ['DTM', 'ZDA'];
const TYPES = [...OPTIONAL_TYPES, 'GGA', 'GNS', 'RMC', 'GLL', 'GSA', 'GSV', 'VTG', 'GST'];

interface Entry {
  kind: number;
  lastMs: number;
  lastEpoch: number;
  /** The last three times between arrivals, newest first. */
  periodsMs: number[];
  /** How often in a row it was due and did not arrive. */
  misses: number;
}

/**
 * Numbers a kind by its type, the talker's second letter and a variant, which is much faster than building a string.
 * A sentence that another node has changed may have no talker.
 */
const kindOf = ({ type, talker }: TimedSentence, variant: number): number =>
  (variant * 128 + (talker.charCodeAt(1) || 0)) * TYPES.length + TYPES.indexOf(type);

const isOptional = (kind: number): boolean => kind % TYPES.length < OPTIONAL_TYPES.length;
const isMultiple = (ms: number, periodMs: number): boolean => (ms + JITTER_MS) % periodMs <= 2 * JITTER_MS;

/** Adds a sentence to the epoch's kinds. Each GSA is a kind of its own, and a GSV group counts at its last part. */
export function recordForSchedule({ kinds }: Epoch, timed: TimedSentence): void {
  // A GNS that only gives one system's corrections is another kind than the GNS with the position.
  const variant =
    timed.type === 'GSV' ? groupEndedBy(timed.sentence) : Number(timed.type === 'GNS' && !timed.isPosition);
  if (variant === null || kinds.length === MAX_KINDS) return;
  let kind = kindOf(timed, variant);
  for (let count = 1; timed.type === 'GSA' && count < MAX_KINDS && kinds.includes(kind); count++)
    kind = kindOf(timed, count);
  if (!kinds.includes(kind)) kinds.push(kind);
}

export class SentenceSchedule {
  private entries: Entry[] = [];
  /** The number of epochs learned since the last jump in time. */
  private epochCount = 0;
  private jumpedAtMs = -Infinity;

  isComplete(epoch: Epoch): boolean {
    // After a jump in time, it takes a second to find where the once-a-second sentences now fall.
    const isLearned = this.epochCount >= EPOCHS_TO_LEARN && epoch.receiverMs - this.jumpedAtMs > 1000;
    return isLearned && !epoch.followsJump && !this.awaitsMore(epoch);
  }

  /** Checks whether the epoch lacks a sentence that is due. */
  awaitsMore({ kinds, receiverMs, followsJump }: Epoch): boolean {
    return !followsJump && this.entries.some((entry) => !kinds.includes(entry.kind) && this.isDue(entry, receiverMs));
  }

  /** Learns from an epoch, once the next has started. */
  learn({ kinds, receiverMs, followsJump }: Epoch): void {
    if (followsJump) {
      this.entries = [];
      this.epochCount = 0;
      this.jumpedAtMs = receiverMs;
    }
    for (const kind of kinds) this.recordArrival(kind, receiverMs);
    if (this.entries.length > kinds.length) this.recordMisses(receiverMs);
    this.epochCount++;
  }

  private recordArrival(kind: number, now: number): void {
    const entry = this.entries.find((other) => other.kind === kind);
    if (entry === undefined) {
      if (this.entries.length < MAX_KINDS)
        this.entries.push({ kind, lastMs: now, lastEpoch: this.epochCount, periodsMs: [], misses: 0 });
      return;
    }
    const period = entry.lastEpoch === this.epochCount - 1 ? EVERY_EPOCH : now - entry.lastMs;
    const { periodsMs, misses } = entry;
    if (misses >= MISSES_TO_UNLEARN && periodsMs.length > 0) entry.periodsMs = [];
    else entry.periodsMs = periodsMs.length < 2 ? [period, ...periodsMs] : [period, periodsMs[0], periodsMs[1]];
    entry.lastMs = now;
    entry.lastEpoch = this.epochCount;
    entry.misses = 0;
  }

  private recordMisses(now: number): void {
    this.entries = this.entries.filter(({ lastMs }) => now - lastMs <= EXPIRY_MS);
    for (const entry of this.entries) if (entry.lastEpoch < this.epochCount && this.isDue(entry, now)) entry.misses++;
  }

  private isDue({ kind, lastMs, lastEpoch, periodsMs, misses }: Entry, now: number): boolean {
    const elapsed = now - lastMs;
    // A kind that came in the last epoch is due again until two periods are known. A single long period may only show
    // that a sentence was lost, as in the Triton 400 log.
    if (periodsMs.length < 2 && lastEpoch === this.epochCount - 1) return true;
    if (periodsMs.length === 0) {
      // After one arrival any period is possible, so the kind is due wherever a second arrival could fall.
      return (
        !isOptional(kind) && (elapsed < 1000 || (isMultiple(elapsed, 1000) && elapsed <= SLOWEST_PERIOD_MS + JITTER_MS))
      );
    }
    // The kind has stopped, or has been slowed down to once a second, so it is awaited only for that second.
    if (misses >= MISSES_TO_UNLEARN)
      return (isMultiple(now, 1000) || isMultiple(elapsed, 1000)) && elapsed <= 1000 + JITTER_MS;
    return periodsMs.some((period) => period === EVERY_EPOCH || isMultiple(elapsed, period));
  }
}
