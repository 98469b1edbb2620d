import type { SatelliteInView } from '../../protocol/sentences/gsv';

/** Fewer signals than this could be alike by chance. */
const MIN_SIGNALS = 6;
/** This is a carrier-to-noise ratio in dB-Hz. Of real satellites, only those at a high elevation are this strong. */
const STRONG = 46;
/** One signal below this shows that the sky is real, which usually saves computing the statistics. */
const FAINT = 41;
/**
 * The signals of one transmitter have a standard deviation below this, in dB. Real signals gain about 10 dB from the
 * horizon to the zenith, so the limit grows with the spread of the elevations.
 */
const MAX_DEVIATION = { inAnyCase: 1, perDegree: 0.075 };
/** A result must last this long, in the receiver's time, before `isInDoubt` follows it, so that it does not flap. */
const STARTS_AFTER_MS = 2000;
const ENDS_AFTER_MS = 5000;

type Sky = readonly SatelliteInView[];

class Statistics {
  count = 0;
  private sum = 0;
  private squares = 0;

  get mean(): number {
    return this.sum / this.count;
  }

  get deviation(): number {
    return this.count === 0 ? 0 : Math.sqrt(Math.max(0, this.squares / this.count - this.mean ** 2));
  }

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.squares += value * value;
  }
}

function isOneTransmitter(sky: Sky, ofSystem: SatelliteInView['system']): boolean {
  const signals = new Statistics();
  const elevations = new Statistics();
  for (const { system, snr, elevation } of sky) {
    if (!snr || system !== ofSystem) continue;
    if (snr < FAINT) return false;
    signals.add(snr);
    // A GeoS reports a negative elevation for a satellite that it cannot locate yet.
    if (elevation !== null && elevation >= 0) elevations.add(elevation);
  }
  if (signals.count < MIN_SIGNALS || signals.mean < STRONG) return false;
  return signals.deviation <= Math.max(MAX_DEVIATION.inAnyCase, MAX_DEVIATION.perDegree * elevations.deviation);
}

/** Each satellite system is checked alone, because a simple transmitter imitates only one. */
function looksSpoofed(sky: Sky): boolean {
  let checked: SatelliteInView['system'] | undefined;
  for (const { system, snr } of sky) {
    if ((snr ?? 0) < STRONG || system === checked) continue;
    if (isOneTransmitter(sky, system)) return true;
    checked = system;
  }
  return false;
}

/**
 * Detects spoofing from signals that are all strong and nearly equal, as those of a single transmitter are.
 * docs/trust.md has the results on real logs.
 */
export class SpoofingDetector {
  /** Whether the positions may be spoofed. */
  isInDoubt = false;

  private sky: Sky | null = null;
  private verdict = false;
  private verdictSince = 0;

  /** Takes epochs without a fix too, so that spoofing can be known by the very first position. */
  add(sky: Sky | null, now: number): void {
    if (sky !== this.sky) {
      this.sky = sky;
      const verdict = sky !== null && looksSpoofed(sky);
      if (verdict !== this.verdict) this.verdictSince = now;
      this.verdict = verdict;
    }
    if (now - this.verdictSince >= (this.verdict ? STARTS_AFTER_MS : ENDS_AFTER_MS)) this.isInDoubt = this.verdict;
  }
}
