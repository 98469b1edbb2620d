const { setImmediate: nextTurn } = require('node:timers/promises');

/** A virtual clock starts at this date by default. */
const START_TIME = Date.UTC(2024, 5, 15, 10, 0, 0);

/** Implements `Clock` with time that the test advances, so that simulated minutes take milliseconds. */
class VirtualClock {
  #time = 0;
  #timers = [];

  constructor(startTime = START_TIME) {
    this.startTime = startTime;
  }

  now = () => this.#time;

  date = () => this.startTime + this.#time;

  after = (ms, run) => {
    const timer = { at: this.#time + Math.max(0, Math.ceil(ms)), run };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return () => {
      const place = this.#timers.indexOf(timer);
      if (place >= 0) this.#timers.splice(place, 1);
    };
  };

  get pending() {
    return this.#timers.length;
  }

  /** Runs the next timer that is due by `limit`, and returns whether there was one. */
  step(limit) {
    const isDue = this.#timers[0]?.at <= limit;
    this.#time = isDue ? this.#timers[0].at : limit;
    if (isDue) this.#timers.shift().run();
    return isDue;
  }

  /** Advances the time synchronously, for code that uses no promises. */
  run(ms) {
    const limit = this.#time + ms;
    while (this.step(limit));
  }

  /** Advances the time, and lets promises and messages settle after each timer. It stops early if `isDone` is true. */
  async advance(ms, isDone = () => false) {
    const limit = this.#time + ms;
    do await nextTurn();
    while (process.getActiveResourcesInfo().includes('Immediate'));
    while (!isDone() && this.step(limit)) await nextTurn();
  }
}

module.exports = { START_TIME, VirtualClock };
