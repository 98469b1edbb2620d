/** This is longer than the slowest schedule of a GeoS, which is 20 s. */
const MISSING_AFTER_MS = 25_000;

/** Passes the sentences of the wanted types, or all if none is given, and notices when there are none. */
export class TypeFilter {
  private readonly wanted: Set<string>;
  private passedAt = -Infinity;

  /** A type is written as `GGA`, or as `$GPGGA` as users copy it from a log. */
  constructor(types: readonly string[]) {
    this.wanted = new Set(types.map((type) => type.toUpperCase().replace(/[^A-Z\d]/g, '')));
  }

  passes({ type, talker }: { type: string; talker: string }, now: number): boolean {
    const { wanted } = this;
    if (wanted.size > 0 && !wanted.has(type) && !wanted.has(talker + type)) return false;
    this.passedAt = now;
    return true;
  }

  noticeAt(now: number): 'no-such-type' | null {
    return this.wanted.size > 0 && now - this.passedAt > MISSING_AFTER_MS ? 'no-such-type' : null;
  }
}
