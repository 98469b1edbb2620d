// Plans the search for a receiver's baud rate. The connection listens at each rate in turn, and writes nothing.
/** These are the nine baud rates in the GeoS-5 manual, with the likeliest first. */
const SPEEDS = [115200, 9600, 38400, 57600, 19200, 4800, 230400, 460800, 921600];

/** This covers one burst at 1 Hz, and still tries all nine rates within 15 s (test/connection/in.test.js). */
const FIRST_DWELL_MS = 1250;
/** Later rounds listen for longer, because a GeoS-5 can be set to send only every 2 s. */
const LATER_DWELL_MS = 2250;

/** Describes one round of listening at each baud rate in turn. */
export interface SpeedSearch {
  all: number[];
  /** The first of these rates is being tried now. */
  remaining: number[];
  dwellMs: number;
  heardNoise: boolean;
}

/** Starts with the `likely` rates, and skips the `failed` rate, which has just given noise. */
export function firstRound(failed: number, likely: number[]): SpeedSearch {
  const all = [...new Set([...likely, ...SPEEDS, failed])];
  return { all, remaining: all.filter((speed) => speed !== failed), dwellMs: FIRST_DWELL_MS, heardNoise: false };
}

export function nextRound({ all }: SpeedSearch): SpeedSearch {
  return { all, remaining: all, dwellMs: LATER_DWELL_MS, heardNoise: false };
}
