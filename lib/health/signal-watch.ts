import type { HealthFix } from './health-fix';

/** Passing things shade a few satellites. Jamming, or a cover on the antenna, weakens even the strongest. */
const STRONGEST = 4;
/** In dB-Hz. A sky that was weak already has too little to lose. */
const LEVEL = { leastUsual: 30, drop: 10, recovered: 5 };
const STANDING_SPEED = 1;
const LEARN_MS = 10_000;
const MEMORY_MS = 60_000;
/** A receiver that restarts unannounced loses every signal at once, and has found the first again by this time. */
const SEARCH_MS = 10_000;

/** The mean of the strongest signals that are heard, or 0. One at full strength shows that nothing drowns the rest. */
function levelOf(satellites: HealthFix['satellites']): number {
  const strongest = new Array<number>(STRONGEST).fill(0);
  for (const { snr } of satellites) {
    const weakest = Math.min(...strongest);
    if (snr !== null && snr > weakest) strongest[strongest.indexOf(weakest)] = snr;
  }
  const heard = strongest.filter((snr) => snr > 0);
  return heard.reduce((sum, snr) => sum + snr / heard.length, 0);
}

/** Notices when the signals of a receiver that stands still fall together. On the move that is only a bridge. */
export class SignalWatch {
  hasDropped = false;
  private heardAt = -Infinity;
  private usual: { level: number; since: number; at: number } | null = null;

  /** After a start or sleep the signals are found one by one, which is no drop. */
  forget(): void {
    if (!this.hasDropped) this.usual = null;
  }

  add({ valid, speed, satellites }: HealthFix, now: number): void {
    const { usual } = this;
    if (valid && (speed ?? 0) >= STANDING_SPEED && !this.hasDropped) return this.forget();
    // With a fix and no satellites listed, it is GSV that is missing.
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
