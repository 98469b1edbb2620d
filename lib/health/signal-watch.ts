import type { HealthFix } from './health-fix';

/** Only the strongest signals count. A passing object blocks a few satellites, but jamming or a cover weakens all. */
const STRONGEST = 4;
/** The levels are in dB-Hz. A baseline under `minBaseline` is too weak to show a drop. */
const LEVEL = { leastUsual: 30, drop: 10, recovered: 5 };
const STANDING_SPEED = 1;
const LEARN_MS = 10_000;
const MEMORY_MS = 60_000;
/** A receiver that restarts loses all signals at once, so a total loss counts only after this time. */
const SEARCH_MS = 10_000;

/** Returns the mean of the strongest tracked signals, or 0. Untracked satellites do not lower the mean. */
function levelOf(satellites: HealthFix['satellites']): number {
  const strongest = new Array<number>(STRONGEST).fill(0);
  for (const { snr } of satellites) {
    const weakest = Math.min(...strongest);
    if (snr !== null && snr > weakest) strongest[strongest.indexOf(weakest)] = snr;
  }
  const heard = strongest.filter((snr) => snr > 0);
  return heard.reduce((sum, snr) => sum + snr / heard.length, 0);
}

/**
 * Detects that all signals of a stationary receiver fall below their learned baseline. A moving receiver is ignored,
 * because bridges and buildings cause the same drop. test/health/rules.test.js has a case for each threshold.
 */
export class SignalWatch {
  hasDropped = false;
  private heardAt = -Infinity;
  private usual: { level: number; since: number; at: number } | null = null;

  /** Discards the baseline. After a start or sleep, signals are acquired one by one, which would look like a drop. */
  forget(): void {
    if (!this.hasDropped) this.usual = null;
  }

  add({ valid, speed, satellites }: HealthFix, now: number): void {
    const { usual } = this;
    if (valid && (speed ?? 0) >= STANDING_SPEED && !this.hasDropped) return this.forget();
    // A valid fix with no satellites listed means that GSV is switched off.
    if (valid && satellites.length === 0) {
      this.hasDropped = false;
      return this.forget();
    }
    const level = levelOf(satellites);
    if (level > 0) this.heardAt = now;
    else if (now - this.heardAt < SEARCH_MS) return;
    if (usual === null) {
      if (valid && speed !== null) this.usual = { level, since: now, at: now };
      return;
    }
    const isLearned = now - usual.since >= LEARN_MS && usual.level >= LEVEL.leastUsual;
    this.hasDropped = isLearned && usual.level - level >= (this.hasDropped ? LEVEL.recovered : LEVEL.drop);
    if (!this.hasDropped) usual.level += (level - usual.level) * Math.min(1, (now - usual.at) / MEMORY_MS);
    usual.at = now;
  }
}
