const assert = require('node:assert/strict');
const { test } = require('node:test');
const { BaseStation } = require('../../dist/lib/corrections/base-station');
const { mountpointsIn } = require('../../dist/lib/corrections/mountpoint');
const { ggaOf, withPosition } = require('../../dist/lib/corrections/rover');
const { sourceTable } = require('../support/caster');
const { assertMatches, assertNear } = require('../support/match');
const { fixesIn, line } = require('../support/nmea');
const { baseFrame, rtcmFrame } = require('../support/rtcm');

const ggaFor = (text) => ggaOf(withPosition(fixesIn(text)[0]));

test('the GGA for a caster is short and well formed, also at the edge of a degree and with no height', () => {
  assert.equal(
    ggaFor(line('GNGGA,100000.00,5559.9999999,N,00000.0000001,E,4,12,0.55,00187.612,M,014.400,M,01.0,0007')),
    line('GPGGA,100000.00,5600.00000,N,00000.00000,E,4,12,0.6,187.6,M,14.4,M,,'),
  );
  assert.equal(
    ggaFor(line('GPRMC,100000.00,A,0001.5000,S,17901.5000,W,1.0,90.0,150624,,')),
    line('GPGGA,100000.00,0001.50000,S,17901.50000,W,1,,,,M,,M,,'),
  );
});

test('the GGA for a caster is in WGS-84 if the receiver gives the offsets of its datum', () => {
  const offsets = line('GPDTM,999,,0.060,S,0.120,E,005.8,W84');
  assert.equal(
    ggaFor(offsets + line('GPGGA,100000.00,4530.0000,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,')),
    line('GPGGA,100000.00,4530.06000,N,01214.88000,E,1,08,0.9,94.2,M,40.0,M,,'),
  );
});

test('the baseline is the straight-line distance to the base position in message 1005', () => {
  const base = new BaseStation();
  // The base is on the equator at 90° W, 100 m above WGS-84's equatorial radius.
  base.addFrame(baseFrame({ x: 0, y: -6_378_237, z: 0 }, 4000));
  base.addFrame(rtcmFrame({ type: 1019, station: 5 }));
  assert.equal(base.id, 4000);
  assert.equal(base.metresTo({ lat: 0, lon: -90, altHAE: 130 }), 30);
  assert.equal(base.metresTo({ lat: 0, lon: -90, altHAE: null }), 0);
  // A degree of latitude is 110,574 m at the equator.
  assertNear(base.metresTo({ lat: -0.1, lon: -90, altHAE: 100 }), 11_057.6, 0.2);
  assert.equal(base.metresTo(null), null);
  for (const frame of [
    rtcmFrame({ station: 8 }),
    baseFrame({ x: 0, y: 0, z: 0 }),
    rtcmFrame({ type: 1005, length: 9 }),
  ]) {
    base.addFrame(frame);
    assert.equal(base.metresTo({ lat: 0, lon: -90, altHAE: 130 }), null);
  }
});

test('mountpoints are listed nearest first, across the 180th meridian, and those with no position last', () => {
  const table = sourceTable([
    { name: 'NOWHERE', nmea: 1 },
    { name: 'FAR', lat: 10, lon: 170 },
    { name: 'ODD', lat: 'x', lon: 1e9 },
    { name: 'NEAR', lat: 0, lon: 180.5 },
  ]);
  assertMatches(mountpointsIn(`${table}STR;\nCAS;host;2101\nSTR;SHORT`, { lat: 0, lon: 179.5 }), [
    { name: 'NEAR', lon: -179.5, needsPosition: false, format: 'RTCM 3.2' },
    { name: 'FAR' },
    { name: 'NOWHERE', distance: null, lat: null, needsPosition: true },
    { name: 'ODD', distance: null },
    { name: 'SHORT' },
  ]);
});
