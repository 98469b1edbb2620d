import type { Quality } from '../protocol/quality';
import type { GGA } from '../protocol/sentences/gga';
import type { GLL } from '../protocol/sentences/gll';
import type { GNS } from '../protocol/sentences/gns';
import type { RMC } from '../protocol/sentences/rmc';
import type { VTG } from '../protocol/sentences/vtg';
import type { Position } from './fix';

export type Tagged = GGA | GNS | RMC | GLL;

const hasPosition = (sentence: Tagged | null): sentence is Tagged & { lat: number; lon: number } =>
  sentence !== null && sentence.lat !== null && sentence.lon !== null;

/** Some receivers repeat a sentence for each system; the combined one is the solution. */
function preferred<S extends Tagged>(held: S | null, next: S): S {
  if (held === null) return next;
  return hasPosition(next) && (!hasPosition(held) || (next.talker === 'GN' && held.talker !== 'GN')) ? next : held;
}

/** What the sentences of one time tag say. Nothing here outlives the epoch. */
export class Epoch {
  gga: GGA | null = null;
  gns: GNS | null = null;
  rmc: RMC | null = null;
  gll: GLL | null = null;
  vtg: VTG | null = null;
  /** Its fix has left; later sentences with its tag make no second one. */
  ended = false;
  hasGgaPerSystem = false;

  private oldestCorrections: GNS | null = null;
  private calledVoid = false;

  constructor(readonly tag: string | null) {}

  add(sentence: Tagged): void {
    if (sentence.type === 'GNS' && sentence.supplementary) {
      const oldest = this.oldestCorrections?.correctionAge ?? -1;
      if (sentence.correctionAge !== null && sentence.correctionAge > oldest) this.oldestCorrections = sentence;
      return;
    }
    if (sentence.quality === 'none') this.calledVoid = true;
    if (sentence.type === 'GGA' && this.gga !== null) this.hasGgaPerSystem ||= this.gga.talker !== sentence.talker;
    if (sentence.type === 'GGA') this.gga = preferred(this.gga, sentence);
    else if (sentence.type === 'RMC') this.rmc = preferred(this.rmc, sentence);
    else if (sentence.type === 'GNS') this.gns = preferred(this.gns, sentence);
    else this.gll = preferred(this.gll, sentence);
  }

  addVelocity(sentence: VTG): void {
    if (sentence.quality !== 'none') this.vtg ??= sentence;
  }

  /** Whether the sentence opens another epoch. */
  isFollowedBy(sentence: Tagged): boolean {
    if (sentence.timeOfDay === null) return this.has(sentence);
    if (sentence.timeOfDay !== this.tag) return true;
    // Some receivers stop their clock when they lose the fix, and that loss must still be told.
    if (sentence.quality === 'none') return this.ended && this.has(sentence);
    const date = sentence.type === 'RMC' ? sentence.date : null;
    return date !== null && date !== (this.rmc?.date ?? date);
  }

  /** Whether a sentence of this type and talker is in already. */
  has(sentence: Tagged): boolean {
    const held = { GGA: this.gga, GNS: this.gns, RMC: this.rmc, GLL: this.gll }[sentence.type];
    return held !== null && held.talker === sentence.talker;
  }

  get position(): Position | null {
    const { gga, gns, rmc, gll } = this;
    const source = hasPosition(gga) ? gga : hasPosition(gns) ? gns : hasPosition(rmc) ? rmc : gll;
    return hasPosition(source) ? { lat: source.lat, lon: source.lon, alt: gga?.alt ?? gns?.alt ?? null } : null;
  }

  /** Coordinates that no sentence vouches for may be stale, so they count as void too. */
  get quality(): Quality {
    if (this.calledVoid || this.position === null) return 'none';
    return this.gga?.quality ?? this.gns?.quality ?? this.rmc?.quality ?? this.gll?.quality ?? 'none';
  }

  get corrections(): GGA | GNS | null {
    const { gga, gns } = this;
    if (gga !== null && gga.correctionAge !== null) return gga;
    if (gns !== null && gns.correctionAge !== null) return gns;
    return this.oldestCorrections ?? (gga !== null && gga.station !== null ? gga : gns);
  }
}
