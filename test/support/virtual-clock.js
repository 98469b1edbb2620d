const { setImmediate: nextTurn } = require('node:timers/promises');

/** A virtual clock starts at this date by default. */
const START_TIME = Date.UTC(2024, 5, 15, 10, 0, 0);

/** A clock that moves only when told to, so that minutes of a receiver's life take milliseconds. */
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

  /** Runs the next timer that is due by `limit`, and says whether there was one. */
  step(limit) {
    const isDue = this.#timers[0]?.at <= limit;
    this.#time = isDue ? this.#timers[0].at : limit;
    if (isDue) this.#timers.shift().run();
    return isDue;
  }

  /** For code with no promises in it. */
  run(ms) {
    const limit = this.#time + ms;
    while (this.step(limit));
  }

  /** Lets promises and Node-RED's messages settle after each timer. Stops early once `isDone` says so. */
  async advance(ms, isDone = () => false) {
    const limit = this.#time + ms;
    do await nextTurn();
    while (process.getActiveResourcesInfo().includes('Immediate'));
    while (!isDone() && this.step(limit)) await nextTurn();
  }
}

module.exports = { START_TIME, VirtualClock };
