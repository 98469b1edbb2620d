// Tests which sentences make an epoch, on a shared line and with unusual times of day.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { assertMatches } = require('../support/match');
const { fixesIn, line } = require('../support/nmea');
const { device, each, secondsOf, Wire } = require('./streams');

const [gp, gn, gl, ii] = ['GP', 'GN', 'GL', 'II'].map((talker) => device(talker));
const lost = (talker) => device(talker, { valid: false });
const elsewhere = (talker) => device(talker, { lat: '4600.0000' });
const burst = (from, at) => from.gga(at) + from.rmc(at);
const decode = (...parts) => fixesIn(parts.flat().join(''));
const validIn = (...parts) => decode(...parts).filter(({ valid }) => valid);
const GOOD = { valid: true, lat: 45.5, alt: 100, track: 90 };

const OTHERS = {
  'no fix': (at) => burst(lost('GP'), at),
  'no fix and no time': () => burst(lost('GP'), ''),
  'no fix and its own clock': (at) => lost('GP').rmc(at - 7000),
  'no fix and a clock that is ahead': (at) => lost('II').rmc(at + 1),
  'no fix, in another type': (at) => lost('II').gll(at),
  'no fix and no satellites': (at) => lost('GP').rmc(at) + lost('GP').gsa() + lost('GP').gsv(),
  'a fix at 0, 0': (at) => line(`GPRMC,10000${at},A,0000.000,N,00000.000,E,0,0,150624,,`),
  'the same fix, late': (at) => ii.rmc(at - 2, 180) + ii.vtg(180),
  'the same fix under the same talker, late': (at) => gn.rmc(at - 2, 180),
  'another antenna': (at) => burst(elsewhere('GP'), at),
  'another antenna, out of step': (at) => burst(elsewhere('GP'), at + 0.5),
  'a stale fix': () => elsewhere('EC').rmc(-4000),
};

for (const [name, other] of Object.entries(OTHERS)) {
  test(`beside a device with ${name}, each epoch gives its one fix`, () => {
    const own = (at) => [gn.gga(at), gn.gsa() + gp.gsv() + gn.rmc(at)];
    for (const place of [1, 2]) {
      const bursts = each(8, (at) => own(at).toSpliced(place, 0, other(at)).join(''));
      const wire = new Wire();
      for (const text of bursts) wire.send(text, 1000);
      for (const fixes of [decode(bursts), wire.fixes]) {
        assert.deepEqual(secondsOf(fixes), [0, 1, 2, 3, 4, 5, 6, 7]);
        assertMatches(fixes.slice(2), Array(6).fill({ ...GOOD, pdop: 2, satellitesInView: 1 }));
      }
    }
  });
}

test('a device with no fix that speaks half a second earlier gives one void epoch, and is then ignored', () => {
  const wire = new Wire();
  for (let at = 0; at < 6; at++) for (const from of [lost('GP'), gn]) wire.send(burst(from, at), 500);
  assertMatches(wire.fixes, [{ valid: false }, ...Array(6).fill(GOOD)]);
});

test('one receiver that contradicts itself is void, under any of its talkers', () => {
  const contradictions = [
    gp.gga(0) + lost('GP').rmc(0),
    gp.gga(0) + lost('GN').rmc(0),
    lost('GP').gga(0) + gn.rmc(0),
    gp.gga(0) + gl.gga(0) + lost('GN').rmc(0),
    gn.gns(0) + lost('GP').rmc(0),
    gp.gga(0) + line('GPRMC,100000.00,V,4530.0000,N,01215.0000,E,0,0,150624,,,M'),
    gp.gga(0) + line('GPRMC,100000.00,A,0000.0000,N,00000.0000,E,0,0,150624,,,A'),
  ];
  for (const text of contradictions) assertMatches(decode(text), [{ valid: false }], text);
  assertMatches(decode(gp.gga(0), gn.rmc(0), lost('GP').rmc(0)), [GOOD]);
});

test('a receiver that changes its talker loses no epoch', () => {
  const fixes = decode([gn, gn, gl, gn, lost('GP'), lost('GP'), gn].map(burst));
  assert.deepEqual(secondsOf(fixes), [0, 1, 2, 3, 4, 5, 6]);
});

test('when the source loses its fix or stops, the failover to another repeats nothing', () => {
  for (const after of [(at) => burst(lost('GP'), at), () => '']) {
    const fixes = validIn(each(12, (at) => (at < 5 ? burst(gp, at) : after(at)) + (at < 2 ? '' : ii.rmc(at - 2))));
    assert.deepEqual(secondsOf(fixes), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  }
});

test('a device with no fix does not affect even the first fix', () => {
  const none = lost('GP');
  const lone = { ...GOOD, alt: null, hdop: null, pdop: null };
  assertMatches(decode(gn.rmc(0), none.rmc(0), none.gsa()), [lone]);
  assertMatches(decode(none.rmc(0), none.gsa(), gn.rmc(0)), [lone]);
  assertMatches(decode(gn.rmc(0), gp.gsv(), none.rmc(0), none.gsv()), [{ satellitesInView: 1 }]);
  assertMatches(decode(gn.gga(0), none.rmc(1), gn.rmc(0)), [GOOD]);
});

test('an echo of the last moments before midnight is old', () => {
  const times = ['235958', '235959', '000000', '000001', '235959', '000002'];
  assert.equal(decode(times.map((at) => burst(gp, at))).length, 5);
});

test('a repeater that was heard first gives way to its source', () => {
  const fixes = decode(each(4, (at) => ii.rmc(at, 180) + burst(gp, at + 1)));
  assertMatches(fixes, [{ track: 180 }, ...Array(4).fill(GOOD)]);
});

test('a source that went on alone at the end of a file is not lost', () => {
  assert.deepEqual(secondsOf(decode(each(5, (at) => (at < 3 ? burst(gp, at) : '') + ii.rmc(at)))), [0, 1, 2, 3, 4]);
});

test('a clock that steps back is followed, by any step and under any talker', () => {
  for (const [step, talker] of [
    [1, gp],
    [2, gp],
    [18, gp],
    [600, gp],
    [600, gn],
  ]) {
    const times = [700, 701, 702, ...each(6, (at) => 702 - step + at)];
    const fixes = decode(times.map((at, place) => burst(place < 3 ? gp : talker, at) + gp.gsa(0.9, place + 1)));
    assert.deepEqual(secondsOf(fixes), times);
    if (talker === gp)
      assertMatches(
        fixes,
        times.map((_, place) => ({ ...GOOD, pdop: place + 1 })),
      );
  }
});

test('times with and without a fraction share an epoch only if types differ and positions agree', () => {
  const coarse = line('GPGLL,4530.00,N,01215.00,E,100000,A');
  assertMatches(decode(gp.rmc('100000.80'), gp.gga('100000'), coarse), [{ ...GOOD, timeOfDay: '10:00:00.800' }]);
  assert.equal(decode(coarse, device('GP', { lat: '4530.0040' }).rmc('100000.5')).length, 1);
  assert.equal(decode(gp.gga('100000'), device('GP', { lat: '4530.0010' }).rmc('100000.5')).length, 2);
  assert.equal(decode(gp.gga('100000'), gp.gga('100000.5')).length, 2);
  assert.equal(decode(gp.gga('100000.00'), gp.rmc('100000.50')).length, 2);
});

test('five positions a second keep their own values when one type has whole seconds', () => {
  const moving = (at) => device('GP', { lat: `4530.0${String(at).padStart(2, '0')}0` });
  const fixes = decode(each(15, (at) => moving(at).gga(`10000${Math.floor(at / 5)}`) + moving(at).rmc(at / 5, at)));
  assertMatches(
    fixes,
    each(15, (at) => ({ alt: 100, track: at, lat: 45.5 + at / 60_000 })),
  );
});

test('a receiver that stands still keeps the values of its type in whole seconds', () => {
  const fixes = decode(each(10, (at) => gp.gga(`10000${Math.floor(at / 5)}`) + gp.rmc(at / 5)));
  assertMatches(fixes, Array(10).fill(GOOD));
});

test('a type that comes again opens an epoch only if it says something else', () => {
  assert.equal(decode(burst(gp, 0), burst(gp, 0)).length, 1);
  assertMatches(decode(gp.gga(0, { quality: 0 }), gp.gga(0)), [{ valid: false }, { valid: true }]);
  assertMatches(decode(burst(gp, 0), burst(lost('GP'), 0)), [GOOD, { valid: false }]);
});

test('a moment that gpsd writes again gives one fix, and a distant position at that time another', () => {
  // 0.001′ is 1.9 m.
  const north = (thousandths) => device('GP', { lat: (4530 + thousandths / 1000).toFixed(4) });
  const cases = [
    [(at) => burst(north(at), at) + burst(north(at + 1), at), [0, 1, 2, 3]],
    [(at) => gp.gga(at) + gp.gga(at, { quality: 7 }), [0, 1, 2, 3]],
    [
      (at) => burst(north(2 * at), at) + (at ? burst(north(2 * at), at - 1) : '') + burst(north(2 * at + 1), at),
      [0, 1, 2, 3],
    ],
    [(at) => burst(north(20 * at), at) + burst(north(20 * at + 10), at), [0, 0, 1, 1, 2, 2, 3, 3]],
  ];
  for (const [write, seconds] of cases) assert.deepEqual(secondsOf(decode(each(4, write))), seconds);
});

test('a supplementary GNS opens no epoch, wherever it comes', () => {
  const supplement = (at, age) => line(`GPGNS,10000${at}.00,,,,,,09,,,,${age},0100`);
  const fixes = decode(gp.gns(0), supplement(0, 1), supplement(1, 2), gp.gns(1), supplement(2, 3));
  assertMatches(fixes, [{ correctionAge: 1 }, { correctionAge: 2 }]);
});

test('a time in whole seconds gives way to a finer one that comes later', () => {
  assertMatches(decode(gp.gga('100000'), gp.rmc('100000.80')), [{ ...GOOD, timeOfDay: '10:00:00.800' }]);
});

for (const [gll, gga, epochs] of [
  ['100000.412', '100000.41', 1],
  ['100000.400', '100000.41', 1],
  ['100000.399', '100000.41', 2],
  ['235959.996', '000000.00', 1],
  ['235960.000', '000000.00', 2],
]) {
  test(`a GLL at ${gll} and a GGA at ${gga} give ${epochs} epoch(s)`, () => {
    const fixes = decode(gp.gll(gll), gp.gga(gga));
    assert.equal(fixes.length, epochs);
    assert.equal(fixes.at(-1).timeOfDay.replaceAll(':', ''), `${gga}0`);
  });
}

test('a receiver at 100 Hz loses no fix to the tolerance between times', () => {
  assertMatches(decode(each(30, (at) => burst(gp, `100000.${String(at).padStart(2, '0')}`))), Array(30).fill(GOOD));
});

test('the last fix of a file is given even if its clock has stepped back', () => {
  assert.deepEqual(secondsOf(decode([5, 6, 7, 3].map((at) => burst(gp, at)))), [5, 6, 7, 3]);
});

test('an echo gives no second fix after the source has lost its fix', () => {
  const fixes = validIn(
    each(6, (at) => burst(at < 3 ? gp : lost('GP'), at) + (at > 0 && at < 4 ? gp.rmc(at - 1) : '')),
  );
  assert.deepEqual(secondsOf(fixes), [0, 1, 2]);
});

test('a stale fix never displaces a live source, and gives way to one', () => {
  const stale = elsewhere('EC').rmc(3000);
  assert.deepEqual(secondsOf(decode(each(5, (at) => burst(gn, at) + stale))), [0, 1, 2, 3, 4]);
  assert.deepEqual(secondsOf(decode(each(5, (at) => stale + gn.rmc(at))).slice(1)).slice(-2), [3, 4]);
});

test('a stale fix never takes over when the source stops, and a very fast device does', () => {
  assert.equal(decode(burst(gn, 0), Array(1200).fill(elsewhere('EC').rmc(3000))).length, 1);
  const fast = each(300, (at) => burst(elsewhere('EC'), 3000 + at / 100) + elsewhere('EC').gll(3000 + at / 100));
  const wire = new Wire();
  wire.send(burst(gn, 0) + elsewhere('EC').rmc(2999) + burst(gn, 1) + fast.join(''), 1000);
  assert.equal(wire.fixes.length, 302);
});

test("another device's time in whole seconds does not make it part of the primary", () => {
  const beside = (other) => decode(each(6, (at) => gp.rmc(at + 0.41) + other.rmc(`10000${at}`)));
  for (const other of [lost('II'), elsewhere('II')]) assertMatches(beside(other), Array(6).fill({ lat: 45.5 }));
});

test('a lost epoch or a slow start does not distort the interval', () => {
  const changing = each(16, (at) => (at === 4 ? '' : (at > 6 && at % 4 > 1 ? gn : gp).rmc(at)));
  assert.equal(decode(changing).length, 15);
  const slow = each(40, (at) => (at % 5 === 0 ? gp.rmc(at) : '') + (at > 10 ? elsewhere('II').rmc(at) : ''));
  assertMatches(decode(slow, gp.rmc(40)), Array(9).fill({ lat: 45.5 }));
});

test('at 5 Hz, an echo that is there from the start doubles no fix', () => {
  const times = secondsOf(decode(each(20, (at) => gp.rmc((at + 1) / 5) + gp.rmc(at / 5))));
  assert.equal(new Set(times).size, times.length);
  assert.equal(times.length, 21);
});

test('a small step back just after the first fix loses no fix, as in a Telit HE910', () => {
  const times = [0.71, 0.41, 1.41, 3.41, 4.41];
  assert.deepEqual(
    secondsOf(
      decode(
        burst(lost('GP'), ''),
        times.map((at) => burst(gp, at)),
      ).slice(1),
    ),
    times,
  );
});

test('two devices whose clocks are slightly apart never give fixes in turn', () => {
  const fixes = decode(each(20, (at) => gp.rmc(at / 5) + (at > 2 ? elsewhere('II').rmc(at / 5 + 0.3) : '')));
  assert.equal(new Set(fixes.slice(4).map(({ lat }) => lat)).size, 1);
});

test("a plotter's GSA and GSV stay out of the primary's fix", () => {
  const plotter = (at) => ii.gga(at - 2) + ii.gsa(0.9, 77) + line('IIGSV,1,1,01,07,40,100,22');
  const fixes = decode(each(4, (at) => gp.gga(at) + plotter(at) + gp.gsa() + gp.gsv()));
  assertMatches(fixes, Array(4).fill({ pdop: 2, satellitesInView: 1 }));
});

test("a secondary that repeats itself does not let a third device's void sentences in", () => {
  const fixes = decode(each(5, (at) => gn.rmc(at) + lost('GP').rmc(at).repeat(2) + lost('II').rmc(at + 0.5)));
  assertMatches(fixes, Array(5).fill({ valid: true }));
});

test('a fast receiver that writes whole seconds loses no fix beside a device with no fix', () => {
  const moving = (at) => device('GN', { lat: `4530.0${at}00` }).gga(`10000${Math.floor(at / 5)}`);
  assert.equal(validIn(each(10, (at) => moving(at) + lost('II').rmc(at / 5 - 7000))).length, 10);
});

test("a repeater's VTG is not used for a source that sends no speed", () => {
  const fixes = decode(each(4, (at) => gp.gga(at + 2) + ii.rmc(at, 180) + ii.vtg(180)));
  assertMatches(fixes, Array(4).fill({ valid: true, track: null }));
});

test('a GGA under a new talker joins its epoch after a long gap', () => {
  assertMatches(decode(gn.rmc(0), gp.gga(600), gn.rmc(600)), [{ alt: null }, GOOD]);
});

test('when the source stops, the void epochs of a device with no time are given', () => {
  const fixes = decode(burst(gn, 0), burst(gn, 1), Array(5).fill(lost('GP').rmc('')));
  assertMatches(fixes, [GOOD, GOOD, ...Array(4).fill({ valid: false })]);
});

test('a second antenna neither displaces the source nor fills a short gap in it', () => {
  const fixes = decode(each(6, (at) => (at === 4 ? '' : burst(gp, at)) + (at > 0 ? burst(elsewhere('GN'), at) : '')));
  assert.deepEqual(secondsOf(fixes), [0, 1, 2, 3, 5]);
  assertMatches(fixes, Array(5).fill(GOOD));
});

test('a failover follows one of two other devices', () => {
  const others = (at) => ii.rmc(at + 0.3) + elsewhere('EC').rmc(at + 0.6);
  const fixes = decode(each(8, (at) => (at < 2 ? burst(gp, at) : '') + others(at)));
  assert.equal(new Set(fixes.slice(2).map(({ lat }) => lat)).size, 1);
  assert.equal(Math.floor(secondsOf(fixes).at(-1)), 7);
});

test('each void epoch of a receiver whose clock has stopped is given', () => {
  const wire = new Wire();
  for (let count = 0; count < 4; count++) wire.send(burst(lost('GP'), 0), 1000);
  assert.equal(wire.fixes.length, 4);
});

test('the position sentences that are left out are counted', () => {
  const wire = new Wire();
  for (let at = 2; at < 7; at++) wire.send(burst(gp, at) + ii.rmc(at - 2), 1000);
  wire.pipeline.resetEpochs();
  assertMatches(wire.pipeline.counters, { sentences: 15, ignored: 5 });
});
