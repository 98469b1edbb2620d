import type { Clock } from '../util/clock';
import type { ChecksumRule } from '../protocol/framer';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import { isKnown, type Sentence } from '../protocol/sentences';
import { claimsFix, isTagged } from '../protocol/tagged';
import type { LinkEvents } from './link';

const FAILOVER_MS = 10_000;
const MAX_SOURCES = 64;

/** How much a source has shown itself to be a receiver. */
const RANK = { bytes: 0, sentence: 1, noPosition: 2, position: 3 };

function rankOf(sentence: Sentence): number {
  if (!isKnown(sentence) || !isTagged(sentence)) return RANK.sentence;
  return claimsFix(sentence) ? RANK.position : RANK.noPosition;
}

class Candidate {
  /** By rank, when it last showed that one or a higher. Its length tells the best that it has ever shown. */
  readonly seenAt: number[] = [];
  private rank = RANK.bytes;
  private readonly decoder: SentenceDecoder;

  constructor(
    readonly name: string,
    checksum: ChecksumRule,
  ) {
    const onSentence = (sentence: Sentence): void => void (this.rank = Math.max(this.rank, rankOf(sentence)));
    this.decoder = new SentenceDecoder({ checksum, onSentence });
  }

  /** Gives the best rank in these bytes. */
  add(bytes: Uint8Array, now: number): number {
    this.rank = RANK.bytes;
    this.decoder.push(bytes);
    for (let rank = 0; rank <= this.rank; rank++) this.seenAt[rank] = now;
    return this.rank;
  }

  /** A receiver that has fallen silent gives way to another receiver, but never to a wind instrument. */
  yieldsTo(rank: number, now: number): boolean {
    const best = this.seenAt.length - 1;
    return rank > best || (rank >= Math.min(best, RANK.noPosition) && now - this.seenAt[rank] >= FAILOVER_MS);
  }
}

/**
 * Lets through one of several gpsd devices or UDP senders: the first to give a valid position, until it has given none
 * for 10 s. Before any has, it is the one that looks most like a receiver, so that "no fix" and faults can be shown.
 * It outlives a link, so that a reopening does not change the choice.
 */
export class SourceSelector {
  private readonly sources = new Map<string, Candidate>();
  private primary: Candidate | null = null;
  private hasWarned = false;

  /** `warning` is a catalog key, which takes the names of two sources. */
  constructor(
    private readonly warning: string,
    private readonly checksum: ChecksumRule,
    private readonly clock: Clock,
  ) {}

  push(name: string, bytes: Uint8Array, events: LinkEvents): void {
    const now = this.clock.now();
    const source = this.sourceNamed(name);
    const rank = source.add(bytes, now);
    const before = (this.primary ??= source);
    if (source === before) return events.data(bytes);
    const failsOver = before.yieldsTo(rank, now);
    // Noise is no source, and until a position has come the choice is not made.
    const isWorthWarning = rank >= RANK.sentence && (failsOver ? source : before).seenAt.length > RANK.position;
    if (isWorthWarning && !this.hasWarned) {
      this.hasWarned = true;
      const [followed, ignored] = failsOver ? [name, before.name] : [before.name, name];
      events.warn({ key: this.warning, values: { followed, ignored } });
    }
    if (!failsOver) return;
    this.primary = source;
    events.switched();
    events.data(bytes);
  }

  private sourceNamed(name: string): Candidate {
    const known = name === this.primary?.name ? this.primary : this.sources.get(name);
    if (known) return known;
    // All that a stranger loses by being forgotten is half a sentence.
    if (this.sources.size >= MAX_SOURCES) this.sources.clear();
    const source = new Candidate(name, this.checksum);
    this.sources.set(name, source);
    return source;
  }
}
