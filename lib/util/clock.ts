export type Cancel = () => void;

/** Time, passed in, so that a simulated day takes seconds. */
export interface Clock {
  /** Milliseconds from any origin. It never jumps, as a Raspberry Pi's wall clock does. */
  now(): number;
  /** The host's date, in milliseconds since 1970. It may be wrong. */
  date(): number;
  after(ms: number, run: () => void): Cancel;
}

export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  date: () => Date.now(),
  after(ms, run) {
    const timer = setTimeout(run, Math.min(Math.ceil(ms), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
};

/** One pending call at most: starting it again replaces the earlier one. */
export class Timer {
  private cancel: Cancel | null = null;

  constructor(private readonly clock: Clock) {}

  get running(): boolean {
    return this.cancel !== null;
  }

  start(ms: number, run: () => void): void {
    this.cancel?.();
    this.cancel = this.clock.after(ms, () => {
      this.cancel = null;
      run();
    });
  }

  repeat(ms: number, run: () => void): void {
    this.start(ms, () => {
      this.repeat(ms, run);
      run();
    });
  }

  stop(): void {
    this.cancel?.();
    this.cancel = null;
  }
}
