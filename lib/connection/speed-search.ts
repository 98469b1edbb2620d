/** Likeliest first. */
const SPEEDS = [115200, 9600, 38400, 57600, 19200, 4800, 230400, 460800, 921600];

/** Long enough for one burst at 1 Hz, and short enough to try all nine speeds within 15 s. */
const FIRST_DWELL_MS = 1250;
/** For a receiver that speaks only every 2 s. */
const LATER_DWELL_MS = 2250;

/** One round of listening at each speed in turn. */
export interface SpeedSearch {
  all: number[];
  /** The speed that is being tried, and those after it. */
  remaining: number[];
  dwellMs: number;
  heardNoise: boolean;
}

export function firstRound(failed: number, likely: number[]): SpeedSearch {
  const all = [...new Set([...likely, ...SPEEDS, failed])];
  return { all, remaining: all.filter((speed) => speed !== failed), dwellMs: FIRST_DWELL_MS, heardNoise: false };
}

export function nextRound({ all }: SpeedSearch): SpeedSearch {
  return { all, remaining: all, dwellMs: LATER_DWELL_MS, heardNoise: false };
}
