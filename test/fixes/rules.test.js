// Table-driven tests of the small pure rules in lib/fixes. The expected values are worked out by hand.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Datum } = require('../../dist/lib/fixes/datum');
const { gsaLeads } = require('../../dist/lib/fixes/gsa-agreement');
const { ReceiverTime } = require('../../dist/lib/fixes/receiver-time');
const { HoldOff } = require('../../dist/lib/fixes/trust/hold-off');
const { assertMatches } = require('../support/match');

for (const [name, times, now, jumped] of [
  ['starts at 0', [36_000_000], 0, false],
  ['crosses midnight', [86_399_000, 0, 1000], 2000, false],
  ['counts a leap second', [86_399_000, 86_400_000, 0], 2000, false],
  ['counts 1 s for an epoch without a time', [5000, null, null], 2000, false],
  ['does not jump at a step of 45 s', [0, 45_000], 45_000, false],
  ['jumps at a longer step', [0, 45_001], 45_001, true],
  ['jumps at a step back, and still increases', [5000, 4700], 300, true],
]) {
  test(`the receiver's time ${name}`, () => {
    const time = new ReceiverTime();
    for (const millis of times) time.advance(millis);
    assertMatches(time, { now, jumped });
  });
}

// In `fixes`, x is an implausible fix. In `doubts`, ! is a doubted one.
for (const [stepMs, fixes, doubts] of [
  [1000, '....', '....'],
  [1000, '.x....', '.!!!..'],
  [1000, 'x..x...', '!!!!!!.'],
  [10_000, 'x...', '!!!.'],
  [500, 'x.......', '!!!!!!..'],
]) {
  test(`the hold-off turns ${fixes} into ${doubts} at ${stepMs} ms a fix`, () => {
    const holdOff = new HoldOff();
    assert.equal([...fixes].map((fix) => (holdOff.next(fix === '.', stepMs) ? '!' : '.')).join(''), doubts);
  });
}

const gsa = (hdop) => ({ dimension: 3, satellites: ['G05'], hdop });
const NO_FIX_GSA = { dimension: null, satellites: [], hdop: null };
const valid = (hdop) => ({ isValid: true, hdop });
const VOID = { isValid: false, hdop: null };

// Each row has the GSA, the GSA before it, the epochs before and after it, and whether it leads.
for (const [name, ...values] of [
  ['fits both epochs', gsa(1), gsa(1), valid(1), valid(1), null],
  ['fits only the earlier epoch', gsa(1), gsa(1), valid(1), valid(2), false],
  ['fits only the later epoch', gsa(2), null, valid(1), valid(2), true],
  ['fits neither epoch', gsa(3), gsa(1), valid(1), valid(2), null],
  ['reports a loss of the fix before GGA does', NO_FIX_GSA, gsa(1), valid(1), VOID, true],
  ['differs from its epoch, which the GSA before it fits', gsa(2), gsa(1), valid(1), null, true],
  ['differs from its epoch, as the GSA before it does', gsa(2), gsa(2), valid(1), null, null],
  ['has one more decimal than the earlier epoch', gsa(1.04), null, valid(1), valid(2), false],
]) {
  test(`a GSA that ${name}`, () => assert.equal(gsaLeads(...values.slice(0, 4)), values[4]));
}

// DTM gives local = reference + offset, in minutes of arc and metres.
for (const [name, [latOffset, lonOffset, altOffset], [lat, lon], expected] of [
  ['subtracts the offsets', [30, -15, 2.5], [45.5, 12.25], { lat: 45, lon: 12.5, alt: 97.5 }],
  ['wraps at the 180th meridian', [0, -60, 0], [0, 179.5], { lat: 0, lon: -179.5, alt: 100 }],
  ['gives no height without its offset', [0, 0, null], [1, 1], { lat: 1, lon: 1, alt: null }],
  ['gives nothing without an offset', [null, 0, 0], [1, 1], null],
  ['gives nothing beyond the pole', [-60, 0, 0], [89.5, 0], null],
]) {
  test(`the conversion to WGS-84 ${name}`, () => {
    const datum = new Datum();
    datum.addDtm({ datum: 'user', referenceDatum: 'WGS-84', latOffset, lonOffset, altOffset });
    assert.deepEqual(datum.toWgs84({ lat, lon, alt: 100 }), expected);
  });
}

for (const [name, configured, expected] of [
  ['the same datum keeps', 'user', { lat: 45, lon: 12.5, alt: 97.5 }],
  ['another datum discards', 'PZ-90.11', null],
]) {
  test(`an RQUERY that names ${name} the offsets of the last DTM`, () => {
    const datum = new Datum();
    datum.addDtm({ datum: 'user', referenceDatum: 'WGS-84', latOffset: 30, lonOffset: -15, altOffset: 2.5 });
    datum.addConfigured(configured);
    datum.startEpoch();
    assert.deepEqual([datum.name, datum.toWgs84({ lat: 45.5, lon: 12.25, alt: 100 })], [configured, expected]);
  });
}
