// Describes how version-1.json was made. Commit 647d2dd played each scene's `before` as the topic `van`, and stored its
// `state`. A second instance loaded that state, played `after`, and gave the `results`. Neither file may change.
const { EAST, HOME, journey, moved, SOUTH } = require('../motion/journey');

const circle = (name, north, radius) => ({ name, ...moved(HOME, north), radius });
const HOME_ZONE = circle('home', 0, 100);

const SCENES = {
  parked: {
    journey,
    before: (fixes) => fixes.stay(60).go(100, 10).stay(300),
    after: (fixes) => fixes.stay(30).go(50, 10, EAST).stay(200),
  },
  departing: {
    journey,
    before: (fixes) => fixes.stay(60).go(15, 2),
    after: (fixes) => fixes.go(50, 10).stay(200),
  },
  'on a trip': {
    journey,
    before: (fixes) => fixes.stay(60).go(100, 10).go(40, 14, EAST),
    after: (fixes) => fixes.go(20, 12, EAST).go(50, 10, SOUTH).stay(200),
  },
  'on a trip with no speeds and no dates': {
    journey: () => journey({ speed: null, time: null }),
    before: (fixes) => withTimeOfDay(fixes.stay(60).go(100, 10)),
    after: (fixes) => withTimeOfDay(fixes.go(50, 10, EAST).stay(200)),
  },
  'in a gap': {
    journey,
    before: (fixes) => fixes.stay(60).unseen(3600, 5000).stay(10),
    after: (fixes) => fixes.stay(300),
  },
  'in a jump': {
    journey,
    before: (fixes) => fixes.stay(60).go(50, 10).unseen(0, 9000, EAST).go(5, 10),
    after: (fixes) => fixes.go(50, 10).stay(200),
  },
  anchored: {
    journey,
    zones: [],
    anchor: 40,
    before: (fixes) => fixes.stay(60),
    after: (fixes) => fixes.stay(10).go(80, 1),
  },
  'a crossing pending': {
    journey,
    zones: [HOME_ZONE, circle('shop', 900, 100)],
    before: (fixes) => fixes.stay(60).go(13, 10),
    after: (fixes) => fixes.go(77, 10).stay(10),
  },
  'an initial report pending': {
    journey,
    zones: [HOME_ZONE, circle('shop', 900, 100)],
    before: (fixes) => fixes.stay(3),
    after: (fixes) => fixes.stay(10),
  },
  'zones set by message': {
    journey,
    zones: [HOME_ZONE],
    shared: [circle('toll', 300, 80)],
    own: [circle('job', 600, 120)],
    before: (fixes) => fixes.stay(60),
    after: (fixes) => fixes.go(100, 10),
  },
  lost: {
    journey,
    zones: [HOME_ZONE],
    before: (fixes) => fixes.stay(60).stay(70, { valid: false }),
    after: (fixes) => fixes.stay(10),
  },
};

function withTimeOfDay(fixes) {
  fixes.forEach((fix, index) => {
    const seconds = fixes.seconds - fixes.length + index;
    fix.timeOfDay = new Date(seconds * 1000).toISOString().slice(11, 23);
  });
}

module.exports = { SCENES };
