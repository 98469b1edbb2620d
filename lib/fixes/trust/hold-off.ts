const PLAUSIBLE_FIXES = 3;
/** At 10 Hz, three fixes in a row prove little, so they must also span this time. */
const PLAUSIBLE_MS = 3000;

/** Keeps a doubt active after the fix that raised it, until several fixes in a row have been plausible. */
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
