/** Likeliest first. */
const SPEEDS = [115200, 9600, 38400, 57600, 19200, 4800, 230400, 460800, 921600];

/** Long enough for one burst at 1 Hz, and short enough to try all nine speeds within 15 s. */
const FIRST_DWELL_MS = 1250;
/** For a receiver that speaks only every 2 s. */
const LATER_DWELL_MS = 2250;

/** One round of listening at each speed in turn. */
export interface Search {
  all: number[];
  /** The speed that is being tried, and those after it. */
  left: number[];
  dwellMs: number;
  heardNoise: boolean;
}

export function firstRound(failed: number, likely: number[]): Search {
  const all = [...new Set([...likely, ...SPEEDS, failed])];
  return { all, left: all.filter((speed) => speed !== failed), dwellMs: FIRST_DWELL_MS, heardNoise: false };
}

export function nextRound({ all }: Search): Search {
  return { all, left: all, dwellMs: LATER_DWELL_MS, heardNoise: false };
}
