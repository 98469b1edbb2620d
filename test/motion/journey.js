// Made-up positions whose true distances are known.
const { Geodesic } = require('geographiclib-geodesic');

const HOME = { lat: 55.75, lon: 37.6 };
const START = Date.UTC(2026, 4, 1, 12);
const [NORTH, EAST, SOUTH, WEST] = [0, 90, 180, 270];

const timeAt = (seconds) => new Date(START + seconds * 1000).toISOString();
const between = (a, b) => Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12;

function moved({ lat, lon }, metres, bearing = NORTH) {
  const { lat2, lon2 } = Geodesic.WGS84.Direct(lat, lon, bearing, metres);
  return { lat: lat2, lon: lon2 };
}

/** An array of payloads that grows by legs. Each leg's `fields` go into its payloads. */
class Journey extends Array {
  static [Symbol.species] = Array;
  seconds = 0;

  constructor({ from = HOME, interval = 1, ...fields } = {}) {
    super();
    Object.assign(this, { place: from, interval, fields });
  }

  go(seconds, speed, bearing = NORTH, fields = {}) {
    for (let step = 0; step < seconds / this.interval; step++) {
      this.seconds += this.interval;
      this.place = moved(this.place, speed * this.interval, bearing);
      const usual = { time: timeAt(this.seconds), alt: 150, speed, horizontalError: 5 };
      this.push({ ...this.place, ...usual, ...this.fields, ...fields });
    }
    return this;
  }

  stay(seconds, fields) {
    return this.go(seconds, 0, NORTH, fields);
  }

  /** Time passes and the place moves, with no position. */
  unseen(seconds, metres = 0, bearing = NORTH) {
    this.seconds += seconds;
    this.place = moved(this.place, metres, bearing);
    return this;
  }

  /** Gives the payloads so far, and goes on from there. */
  take() {
    return this.splice(0);
  }
}

const journey = (options) => new Journey(options);

/** Makes a live source of payloads: each arrives at its own time. */
const live = (payloads) => payloads.map((payload) => ({ ...payload, arrival: Date.parse(payload.time) }));

const redated = (payload, ms) => ({ ...payload, time: new Date(Date.parse(payload.time) + ms).toISOString() });

module.exports = { HOME, START, NORTH, EAST, SOUTH, WEST, timeAt, between, moved, journey, live, redated };
