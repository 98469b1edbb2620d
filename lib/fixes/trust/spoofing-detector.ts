import type { SatelliteInView } from '../../protocol/sentences/gsv';

const MIN_SIGNALS = 6;
/** In dB-Hz. From orbit, only high satellites are this strong. */
const STRONG = 46;
/** One signal under this settles it, which spares most real skies the sums. */
const FAINT = 41;
/**
 * The standard deviation of one transmitter's signals is under this, in dB. Real ones gain some 10 dB from the
 * horizon to the zenith, so the more the elevations differ, the more the signals must.
 */
const MAX_DEVIATION = { inAnyCase: 1, perDegree: 0.075 };
/** How long the sky must say so, in the receiver's time. */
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
    // Below the horizon is how some receivers say that they do not know.
    if (elevation !== null && elevation >= 0) elevations.add(elevation);
  }
  if (signals.count < MIN_SIGNALS || signals.mean < STRONG) return false;
  return signals.deviation <= Math.max(MAX_DEVIATION.inAnyCase, MAX_DEVIATION.perDegree * elevations.deviation);
}

/** Each system by itself, since a simple transmitter fakes only one. */
function looksSpoofed(sky: Sky): boolean {
  let checked: SatelliteInView['system'] | undefined;
  for (const { system, snr } of sky) {
    if ((snr ?? 0) < STRONG || system === checked) continue;
    if (isOneTransmitter(sky, system)) return true;
    checked = system;
  }
  return false;
}

/** Watches for signals as strong and as alike as only one transmitter makes them. */
export class SpoofingDetector {
  isInDoubt = false;

  private sky: Sky | null = null;
  private verdict = false;
  private verdictSince = 0;

  /** For void epochs too, so that the very first position can be doubted. */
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
