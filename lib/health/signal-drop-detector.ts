import type { HealthFix } from './health-fix';

/** Only the strongest signals count. A passing object blocks a few satellites, but jamming or a cover weakens all. */
const STRONGEST = 4;
/**
 * A baseline under `minBaseline` dB-Hz is too weak to show a drop. A drop starts at `drop` dB below the baseline, and
 * ends within `recovered` dB of it, so that the alarm does not flap.
 */
const LEVEL = { minBaseline: 30, drop: 10, recovered: 5 };
/** This is in m/s, and lies above the speed noise of a parked receiver. */
const STATIONARY_SPEED = 1;
/** A baseline is used once it is this old, so that it does not rest on a few readings. */
const LEARN_MS = 10_000;
/** The baseline follows the level with this time constant, so that a slow change of the sky is no drop. */
const BASELINE_DECAY_MS = 60_000;
/** A receiver that restarts loses all signals at once, so a total loss counts only after this time. */
const REACQUIRE_MS = 10_000;

/** Returns the mean of the strongest tracked signals, or 0. Untracked satellites do not lower the mean. */
function levelOf(satellites: HealthFix['satellites']): number {
  const strongest = new Array<number>(STRONGEST).fill(0);
  for (const { snr } of satellites) {
    const weakest = Math.min(...strongest);
    if (snr !== null && snr > weakest) strongest[strongest.indexOf(weakest)] = snr;
  }
  const tracked = strongest.filter((snr) => snr > 0);
  return tracked.reduce((sum, snr) => sum + snr / tracked.length, 0);
}

/**
 * Detects that all signals of a stationary receiver fall below their learned baseline. A moving receiver is ignored,
 * because bridges and buildings cause the same drop. test/health/rules.test.js has a case for each threshold.
 */
export class SignalDropDetector {
  hasDropped = false;
  private lastSignalAt = -Infinity;
  private baseline: { level: number; since: number; at: number } | null = null;

  /**
   * Discards the baseline, because after a start or sleep signals return one by one, which would look like a drop. A
   * drop that is already detected keeps its baseline, which it needs in order to end.
   */
  reset(): void {
    if (!this.hasDropped) this.baseline = null;
  }

  add({ valid, speed, satellites }: HealthFix, now: number): void {
    const { baseline } = this;
    if (valid && (speed ?? 0) >= STATIONARY_SPEED && !this.hasDropped) return this.reset();
    // A valid fix with no satellites listed means that GSV is switched off.
    if (valid && satellites.length === 0) {
      this.hasDropped = false;
      return this.reset();
    }
    const level = levelOf(satellites);
    if (level > 0) this.lastSignalAt = now;
    else if (now - this.lastSignalAt < REACQUIRE_MS) return;
    if (baseline === null) {
      // Without a speed, the receiver is not known to be stationary.
      if (valid && speed !== null) this.baseline = { level, since: now, at: now };
      return;
    }
    const isLearned = now - baseline.since >= LEARN_MS && baseline.level >= LEVEL.minBaseline;
    this.hasDropped = isLearned && baseline.level - level >= (this.hasDropped ? LEVEL.recovered : LEVEL.drop);
    if (!this.hasDropped)
      baseline.level += (level - baseline.level) * Math.min(1, (now - baseline.at) / BASELINE_DECAY_MS);
    baseline.at = now;
  }
}
