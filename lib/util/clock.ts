export type Cancel = () => void;

/** Provides time and timers. Tests pass in a virtual clock, so that simulated hours take seconds. */
export interface Clock {
  /** Returns monotonic milliseconds. The wall clock is not used, because it jumps when a Raspberry Pi sets its time. */
  now(): number;
  /** Returns the host's date in milliseconds since 1970, which may be wrong. */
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

/** Holds at most one pending call. Starting the timer again replaces the earlier call. */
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
