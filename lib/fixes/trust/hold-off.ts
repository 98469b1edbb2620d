const AGREEING_FIXES = 3;
/** At ten fixes a second, three in a row prove little. */
const AGREEING_MS = 3000;

/** A doubt that one fix raises, and that lasts until a few in a row agree with it. */
export class HoldOff {
  private fixesLeft = 0;
  private msLeft = 0;

  /** Gives whether this fix is in doubt. It came `stepMs` after the one before. */
  next(agrees: boolean, stepMs: number): boolean {
    this.fixesLeft = agrees ? Math.max(0, this.fixesLeft - 1) : AGREEING_FIXES;
    this.msLeft = agrees ? Math.max(0, this.msLeft - stepMs) : AGREEING_MS;
    return this.fixesLeft > 0 || this.msLeft > 0;
  }
}
