import type { SatelliteInView } from '../../protocol/sentences/gsv';

/** Six real signals can be strong and alike by chance, as in two of the genuine logs in docs/measurements.md. */
const MIN_SIGNALS = 7;
/** One signal below this, in dB-Hz, shows that the sky is real, which usually saves computing the statistics. */
const FAINT = 37;
/**
 * Real signals gain about 10 dB from the horizon to the zenith, and those of one transmitter are alike. `mean` is in
 * dB-Hz, `deviation` in dB, and `elevations` is the standard deviation of the elevations in degrees.
 */
const SIGNS: ((signals: Statistics, elevations: number) => boolean)[] = [
  // A transmitter nearby makes all signals as strong as only the highest real satellites are.
  ({ mean, deviation }, elevations) => mean >= 46 && deviation <= Math.max(1, 0.075 * elevations),
  // A distant one, as in the log of a spoofed phone, gives ordinary strengths. Weak real signals are often alike.
  ({ mean, deviation }, elevations) => mean >= 40 && deviation < 0.8 && elevations >= 15,
];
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
  return signals.count >= MIN_SIGNALS && SIGNS.some((isSign) => isSign(signals, elevations.deviation));
}

/** Each satellite system is checked alone, because a simple transmitter imitates only one. */
function looksSpoofed(sky: Sky): boolean {
  let checked: SatelliteInView['system'] | undefined;
  for (const { system, snr } of sky) {
    if ((snr ?? 0) < FAINT || system === checked) continue;
    if (isOneTransmitter(sky, system)) return true;
    checked = system;
  }
  return false;
}

/**
 * Detects spoofing from signals that are all nearly equal, as those of a single transmitter are.
 * docs/measurements.md has the results on real logs.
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
