/** One plausible fix may be chance. Each further one that is required marks one more good fix as doubtful. */
const PLAUSIBLE_FIXES = 3;
/** At 10 Hz, three fixes in a row prove little, so they must also span this time. */
const PLAUSIBLE_MS = 3000;

/** Keeps a doubt (a warning that a fix may be wrong) on later fixes too, until several in a row have been plausible. */
export class HoldOff {
  private fixesLeft = 0;
  private msLeft = 0;

  /** Returns whether this fix is in doubt. It came `stepMs` after the previous one. */
  next(isPlausible: boolean, stepMs: number): boolean {
    this.fixesLeft = isPlausible ? Math.max(0, this.fixesLeft - 1) : PLAUSIBLE_FIXES;
    this.msLeft = isPlausible ? Math.max(0, this.msLeft - stepMs) : PLAUSIBLE_MS;
    return this.fixesLeft > 0 || this.msLeft > 0;
  }
}
