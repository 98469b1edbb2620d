import type { Clock } from '../util/clock';
import { withoutLogins } from '../util/logins';
import type { ChecksumRule } from '../protocol/framer';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import { isKnown, type Sentence } from '../protocol/sentences';
import { claimsFix, isPositionSentence } from '../protocol/position-sentence';
import type { LinkEvents } from './link';

const FAILOVER_MS = 10_000;
/** This bounds the memory, since any host can send a UDP datagram. */
const MAX_SOURCES = 64;

/** A rank orders the evidence that a source is a working receiver, from arbitrary bytes up to a valid position. */
const RANK = { bytes: 0, sentence: 1, noFix: 2, fix: 3 };

function rankOf(sentence: Sentence): number {
  if (!isKnown(sentence) || !isPositionSentence(sentence)) return RANK.sentence;
  return claimsFix(sentence) ? RANK.fix : RANK.noFix;
}

class Candidate {
  /**
   * For each rank, this holds when the source last reached at least that rank. The last index is its best rank ever.
   */
  private readonly seenAt: number[] = [];
  private rank = RANK.bytes;
  private readonly decoder: SentenceDecoder;

  constructor(
    readonly name: string,
    checksum: ChecksumRule,
  ) {
    const onSentence = (sentence: Sentence): void => void (this.rank = Math.max(this.rank, rankOf(sentence)));
    this.decoder = new SentenceDecoder({ checksum, onSentence });
  }

  get hasHadFix(): boolean {
    return this.seenAt.length > RANK.fix;
  }

  /** Decodes the bytes, and returns the best rank among their sentences. */
  add(bytes: Uint8Array, now: number): number {
    this.rank = RANK.bytes;
    this.decoder.push(bytes);
    for (let rank = 0; rank <= this.rank; rank++) this.seenAt[rank] = now;
    return this.rank;
  }

  /**
   * Returns whether a source of this rank replaces this one. A silent receiver is replaced by another receiver, but
   * never by a device that sends no positions, such as a wind instrument (test/link/source-selector.test.js).
   */
  yieldsTo(rank: number, now: number): boolean {
    const best = this.seenAt.length - 1;
    return rank > best || (rank >= Math.min(best, RANK.noFix) && now - this.seenAt[rank] >= FAILOVER_MS);
  }
}

/**
 * Passes on the data of one of several gpsd devices or UDP senders. The primary source is the first to give a valid
 * position, until it has given none for 10 s. Before any has, it is the source with the best rank, so that "no fix" and
 * faults can be shown. The selector outlives a link, so that a reconnect does not change the choice.
 */
export class SourceSelector {
  private readonly sources = new Map<string, Candidate>();
  private primary: Candidate | null = null;
  private hasWarned = false;

  /** `warningKey` names a text in the message catalog, which takes the names of two sources. */
  constructor(
    private readonly warningKey: string,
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
    // The warning needs a second source that sends sentences, and a primary source that has given a position.
    const isWorthWarning = rank >= RANK.sentence && (failsOver ? source : before).hasHadFix;
    if (isWorthWarning && !this.hasWarned) {
      this.hasWarned = true;
      const [followed, ignored] = (failsOver ? [name, before.name] : [before.name, name]).map(withoutLogins);
      events.warn({ key: this.warningKey, values: { followed, ignored } });
    }
    if (!failsOver) return;
    this.primary = source;
    events.switched();
    events.data(bytes);
  }

  private sourceNamed(name: string): Candidate {
    const known = name === this.primary?.name ? this.primary : this.sources.get(name);
    if (known) return known;
    // Forgetting the secondary sources loses only their ranks and incomplete sentences.
    if (this.sources.size >= MAX_SOURCES) this.sources.clear();
    const source = new Candidate(name, this.checksum);
    this.sources.set(name, source);
    return source;
  }
}
