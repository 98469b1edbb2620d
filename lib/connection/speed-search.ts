// Plans the search for a receiver's baud rate. The connection listens at each rate in turn, and writes nothing.

/** These are the nine baud rates in the GeoS-5 manual, with the likeliest first. */
const SPEEDS = [115200, 9600, 38400, 57600, 19200, 4800, 230400, 460800, 921600];

/**
 * The time to listen at each rate. It covers one burst at 1 Hz, and still tries all nine rates within 15 s
 * (test/connection/in.test.js).
 */
const FIRST_DWELL_MS = 1250;
/** Later rounds listen for longer, because a GeoS-5 can be set to send only every 2 s. */
const LATER_DWELL_MS = 2250;

/** Describes one round of listening at each baud rate in turn. */
export interface SpeedSearch {
  /** Every baud rate, in the order of trying. */
  all: number[];
  /** The first of these rates is being tried now. */
  remaining: number[];
  dwellMs: number;
  /** Whether any rate gave unreadable bytes. If none did, the receiver is silent and another round would not help. */
  heardNoise: boolean;
}

/** Starts with the `likely` rates. The `failed` rate has just been listened to, so only later rounds try it. */
export function firstRound(failed: number, likely: number[]): SpeedSearch {
  const all = [...new Set([...likely, ...SPEEDS, failed])];
  return { all, remaining: all.filter((speed) => speed !== failed), dwellMs: FIRST_DWELL_MS, heardNoise: false };
}

export function nextRound({ all }: SpeedSearch): SpeedSearch {
  return { all, remaining: all, dwellMs: LATER_DWELL_MS, heardNoise: false };
}
