const assert = require('node:assert/strict');
const { test } = require('node:test');
const { fixesIn, line, record, rquery } = require('../support/nmea');
const { doubted, epoch, epochs, OPEN_SKY, sky, SPOOFED_SKY } = require('./epochs');

const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const doubtsIn = (text, doubt) => doubted(fixesIn(text), doubt);
const VOID = { quality: 0, used: 0 };

for (const [kind, speed] of [
  ['with', 0],
  ['without', null],
]) {
  test(`${kind} a speed, a sudden move is a jump until three fixes agree, and so is the way back`, () => {
    const leaping = (isAway) => epochs(0, 30, (at) => ({ speed, north: isAway(at) ? 120 : 0 }));
    const jumps = (isAway) => doubtsIn(leaping(isAway), 'jump');
    assert.deepEqual(
      jumps((at) => at >= 10),
      [10, 11, 12],
    );
    assert.deepEqual(
      jumps((at) => at >= 10 && at < 20),
      [10, 11, 12, 20, 21, 22],
    );
    assert.deepEqual(jumps((at) => at >= 10 && at < 20 && at % 2 === 0).slice(0, 10), range(10, 20));
  });
}

test('at ten fixes a second a jump lasts three seconds', () => {
  const text = range(0, 60).map((at) => epoch(at / 10, { north: at < 10 ? 0 : 500 }));
  assert.deepEqual(doubtsIn(text.join(''), 'jump'), range(10, 40));
});

test('a moving receiver can jump too', () => {
  const text = epochs(0, 20, (at) => ({ speed: 30, north: 30 * at + (at < 10 ? 0 : 200) }));
  assert.deepEqual(doubtsIn(text, 'jump'), [10, 11, 12]);
});

test('after an outage, a parked receiver that has moved by a multipath error or an impossible distance has jumped', () => {
  for (const north of [150, 400, 20_000]) {
    const text = epochs(0, 5) + epochs(5, 65, VOID) + epochs(65, 75, { north, speed: 0.4 });
    assert.deepEqual(doubtsIn(text, 'jump'), [65, 66, 67], `${north} m`);
  }
});

test('the speed noise of a parked receiver makes no jump plausible, however long the outage', () => {
  const text = epochs(0, 5, { speed: 0.3 }) + epochs(500, 505, { north: 105, speed: 0.3 });
  assert.deepEqual(doubtsIn(text, 'jump'), [5, 6, 7]);
});

test('a parked receiver that reports every five seconds can jump too', () => {
  const text = range(0, 9).map((at) => epoch(5 * at, { north: at < 5 ? 0 : 55 }));
  assert.deepEqual(doubtsIn(text.join(''), 'jump'), [5, 6, 7]);
});

test('with no speed given, a sudden start is doubted for seconds only', () => {
  const text = epochs(0, 40, (at) => ({ speed: null, north: 250 * Math.max(0, at - 9) }));
  assert.ok(doubtsIn(text, 'jump').every((at) => at >= 10 && at < 16));
});

const driving =
  (speed, told = speed) =>
  (at) => ({ speed: told, north: speed * at });
const JOURNEYS = {
  'a tunnel': epochs(0, 5, driving(25)) + epochs(5, 200, VOID) + epochs(200, 210, driving(25)),
  'a tunnel entered from a standstill': epochs(0, 5) + epochs(65, 70, (at) => ({ speed: 20, north: 20 * at - 400 })),
  'a tunnel extrapolated too slowly':
    epochs(0, 5, driving(25)) +
    epochs(5, 60, (at) => ({ quality: 6, used: 0, speed: 15, north: 50 + 15 * at })) +
    epochs(60, 70, driving(25)),
  'a ferry, below deck': epochs(0, 5) + epochs(1800, 1810, { north: 12_000 }),
  'a ferry, with the position held still in between': epochs(0, 60, (at) => ({ north: 24 * Math.floor(at / 3) })),
  'an aircraft': epochs(0, 30, driving(280)),
  'an aircraft that gives no speed': epochs(0, 30, driving(280, null)),
  'a flight in a suitcase': epochs(0, 5) + epochs(14 * 3600, 14 * 3600 + 5, { north: 4_000_000 }),
  'a slow boat heard every five minutes': range(0, 9)
    .map((at) => epoch(300 * at, { speed: 0.8, north: 240 * at }))
    .join(''),
  'a walker who is heard once a minute, each time at a halt': range(0, 9)
    .map((at) => epoch(60 * at, { speed: 0.1, north: 80 * Math.max(0, at - 2) }))
    .join(''),
  'a leap within a large error': epochs(0, 5) + epochs(5, 10, { north: 150, hdop: 25 }),
  midnight: epochs(14 * 3600 - 5, 14 * 3600 + 5),
  'midnight with no date': epochs(14 * 3600 - 5, 14 * 3600 + 5, { speed: null }),
  'a step back of under a minute': epochs(100, 105) + epochs(50, 55),
  'a restart that counts from its own midnight': epochs(0, 5) + epochs(-36_000, -35_990, VOID) + epochs(15, 20),
};
for (const [name, text] of Object.entries(JOURNEYS)) {
  test(`no doubt is raised by ${name}`, () => {
    assert.deepEqual(
      fixesIn(text).flatMap(({ doubts }) => doubts),
      [],
    );
  });
}

test('time that goes back by over a minute, or by days, is a time jump until three fixes agree', () => {
  for (const back of [70, 9 * 86_400]) {
    assert.deepEqual(doubtsIn(epochs(0, 5) + epochs(5 - back, 15 - back), 'time-jump'), [5, 6, 7]);
  }
});

test('spoofing starts and ends with the sky, within seconds', () => {
  const text = epochs(0, 40, (at) => ({ more: at >= 10 && at < 20 ? SPOOFED_SKY : OPEN_SKY }));
  assert.deepEqual(doubtsIn(text, 'spoofing'), range(12, 25));
});

test('a sky that was spoofed before the first position makes that one doubtful', () => {
  const text = epochs(0, 6, (at) => ({ quality: at < 5 ? 0 : 1, more: SPOOFED_SKY }));
  assert.deepEqual(doubtsIn(text, 'spoofing'), [5]);
});

const HIGH = [35, 42, 50, 58, 66, 75, 55];
// Each row has a sky, and whether it is spoofed.
const SKIES = {
  'one spoofed system of two': [sky([31, 44, 25, 38, 40, 33], { talker: 'GL', firstId: 65 }) + SPOOFED_SKY, true],
  'strong signals of unknown elevations': [sky([49, 50, 49, 50, 50, 49, 50], { elevations: [] }), true],
  'ordinary signals that are alike from the horizon to the zenith': [sky([42, 41, 42, 42, 43, 41, 42, 42]), true],
  'ordinary signals that are alike at similar elevations': [sky(Array(7).fill(42), { elevations: HIGH }), false],
  'ordinary signals that deviate by 1 dB': [sky([41, 43, 41, 43, 41, 43, 41, 43]), false],
  'weak signals': [sky(Array(8).fill(38)), false],
  'six strong signals': [sky([45, 46, 46, 47, 47, 46]), false],
  'a good antenna': [sky([46, 47, 48, 49, 50, 51, 49], { elevations: HIGH }), false],
  // The signals deviate by 1.4 dB. The seven known elevations allow 1 dB, and all nine numbers would allow 1.9 dB.
  'two satellites not located yet': [
    sky([46, 47, 48, 49, 50, 51, 49, 48, 49], { elevations: [...HIGH, -2, -2] }),
    false,
  ],
};
for (const [name, [more, isSpoofed]] of Object.entries(SKIES)) {
  test(`spoofing: ${name}`, () => assert.equal(doubtsIn(epochs(0, 10, { more }), 'spoofing').length > 0, isSpoofed));
}

test('the simulator is never doubted, under the sky of any hour', () => {
  for (let hour = 0; hour < 48; hour += 1.5) {
    const fixes = fixesIn(record(8, { startTime: Date.UTC(2025, 0, 1) + hour * 3_600_000 }).bytes);
    assert.ok(fixes.at(-1).valid);
    assert.deepEqual(
      fixes.flatMap(({ doubts }) => doubts),
      [],
    );
  }
});

test('a position from no satellites is doubted, if the receiver counts them and claims to use them', () => {
  const counts = [0, 0, 5, 0, 0, 5];
  const text = (quality) => epochs(0, 6, (at) => ({ used: counts[at], quality }));
  assert.deepEqual(doubtsIn(text(1), 'no-satellites'), [3, 4]);
  for (const quality of [0, 6, 7]) assert.deepEqual(doubtsIn(text(quality), 'no-satellites'), []);
});

test('a datum is doubted while it may be far from WGS-84', () => {
  const dtm = (code) => line(`GPDTM,${code},,0.0,N,0.0,E,0.0,W84`);
  const text = ['W84', '999', 'P90', 'W72', 'W84'].map((code, at) => epoch(at) + dtm(code));
  assert.deepEqual(doubtsIn(text.join(''), 'datum'), [1, 3]);
  assert.deepEqual(doubtsIn(rquery('001CF3F7', '402DA0E7', 'F7FF8064') + epoch(0), 'datum'), [0]);
});
