/** Likeliest first. */
const SPEEDS = [115200, 9600, 38400, 57600, 19200, 4800, 230400, 460800, 921600];

/** Long enough for one burst at 1 Hz, and short enough to try all nine speeds within 15 s. */
const FIRST_DWELL_MS = 1250;
/** For a receiver that speaks only every 2 s. */
const LATER_DWELL_MS = 2250;

/** The order in which speeds are listened to. */
export class SpeedSearch {
  heardNoise = false;
  private readonly order: number[];
  private left: number[];
  private isFirstRound = true;

  constructor(failed: number, likely: number[]) {
    this.order = [...new Set([...likely, ...SPEEDS, failed])];
    this.left = this.order.filter((speed) => speed !== failed);
  }

  get dwellMs(): number {
    return this.isFirstRound ? FIRST_DWELL_MS : LATER_DWELL_MS;
  }

  /** `undefined` at the end of a round. */
  next(): number | undefined {
    return this.left.shift();
  }

  startOver(): void {
    this.left = [...this.order];
    this.isFirstRound = this.heardNoise = false;
  }
}
