// Tests sentences that lead their burst, and silence that the transport causes, in virtual time.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertMatches } = require('../support/match');
const { chunksOf, fixesIn, line } = require('../support/nmea');
const { device, each, secondsOf, Wire } = require('./streams');

const RUNS = { numRuns: Number(process.env.GEOS_FUZZ_RUNS ?? 200), seed: Number(process.env.GEOS_FUZZ_SEED ?? 1) };
const [gp, gn] = [device('GP'), device('GN')];
const lost = device('GP', { valid: false });
const dtm = (code) => line(`GPDTM,${code},,0,N,0,E,0,W84`);

/** Writes epoch `n`, with values that identify it. */
function burstOf(order, n, { rate = 1, hdop = 1 + n / 10, from = gp } = {}) {
  const sentences = {
    GGA: from.gga(n / rate, { hdop }),
    RMC: from.rmc(n / rate, n),
    GSA: from.gsa(hdop, n + 1),
    GSV: from.gsv(n + 10),
    VTG: from.vtg(n),
  };
  return order.map((type) => sentences[type]);
}
const valuesOf = (n) => ({ valid: true, alt: 100, track: n, pdop: n + 1, satellites: [{ snr: n + 10 }] });

for (const rate of [1, 10]) {
  test(`at ${rate} Hz the pauses show which types lead, and those delay no fix`, () => {
    const wire = new Wire();
    for (let n = 0; n < 8; n++) {
      const sentences = burstOf(['VTG', 'GSV', 'GSA', 'GGA'], n, { rate, hdop: 0.9 });
      for (const text of [dtm(n < 5 ? 'W84' : 'P90'), ...sentences]) wire.send(text, 1);
      if (n >= 3) assert.equal(wire.fixes.length, n + 1);
      wire.clock.run(1000 / rate - 5);
    }
    assertMatches(
      wire.fixes,
      each(8, (n) => ({ ...valuesOf(n), datum: n < 5 ? 'WGS-84' : 'PZ-90.11' })),
    );
  });
}

test('a line with no pauses, or a stall of the host, teaches no wrong order', () => {
  const wire = new Wire();
  for (let n = 0; n < 12; n++) {
    wire.sendPaced(burstOf(['GGA', 'VTG', 'GSA', 'GSV'], n, { rate: 5, hdop: 0.9 }), 4800, 200);
  }
  for (let n = 12; n < 20; n++) {
    const [first, ...rest] = burstOf(['GGA', 'VTG', 'GSA', 'GSV'], n, { hdop: 0.9 });
    wire.send(first, n === 16 ? 120 : 0);
    wire.send(rest.join(''), 900);
  }
  assertMatches(wire.fixes, each(20, valuesOf));
});

test('a short wait in a file, or one of many alike, teaches no order', () => {
  const bursts = each(6, (n) => [burstOf(['GGA', 'VTG', 'GSA', 'GSV'], n, { hdop: 0.9 })]);
  const [slowDisk, packets] = [new Wire(), new Wire()];
  for (const [gga, ...rest] of bursts) {
    slowDisk.send(gga, 50);
    slowDisk.send(rest.join(''));
    packets.send(gga.slice(0, 20), 250);
    packets.send(gga.slice(20), 250);
    packets.send(rest.join(''));
  }
  for (const wire of [slowDisk, packets]) {
    wire.pipeline.flush();
    assertMatches(wire.fixes, each(6, valuesOf));
  }
});

test('a wait that the transport has caused before is not taken for the pause between bursts', () => {
  const wire = new Wire();
  for (let n = 0; n < 6; n++) {
    const [gga, ...rest] = burstOf(['GGA', 'VTG', 'GSA', 'GSV'], n, { hdop: 0.9 });
    const cut = n < 3 ? 20 : gga.length;
    wire.send(gga.slice(0, cut), 250);
    wire.send(gga.slice(cut) + rest.join(''));
  }
  wire.pipeline.flush();
  assertMatches(wire.fixes, each(6, valuesOf));
});

test('an order that a first packet seemed to show is dropped when the line turns out to be fragmented', () => {
  const log = each(8, (n) => burstOf(['GGA', 'VTG', 'GSV', 'GSA'], n, { hdop: 0.9 }));
  const wire = new Wire();
  wire.send(log[0], 1000);
  for (const packet of chunksOf(Buffer.from(log.slice(1).join('')), 200)) wire.send(packet, 1000);
  wire.pipeline.flush();
  assertMatches(wire.fixes.slice(2), each(8, valuesOf).slice(2));
});

test('one GSA that fits only the next epoch does not change the order for good', () => {
  const log = each(8, (n) => gp.gga(n, { hdop: 1 + n / 10 }) + gp.gsa(1 + (n === 2 ? 3 : n) / 10, n + 1));
  assertMatches(fixesIn(log.join('')).slice(4), [{ pdop: 5 }, { pdop: 6 }, { pdop: 7 }, { pdop: 8 }]);
});

test('on a direct line, a GSA that disagrees with its epoch delays no fix', () => {
  const wire = new Wire();
  for (let n = 0; n < 6; n++) wire.send(gp.gga(n) + gp.gsa(n === 5 ? 1.5 : 0.9), 1000);
  assert.equal(wire.times[5] - wire.times[4], 1000);
});

test('no fix waits for a sentence that comes between bursts, or for a leading ZDA that is sometimes off', () => {
  const [between, leading] = [new Wire(), new Wire()];
  for (let n = 0; n < 10; n++) {
    between.send(gp.gga(n) + gp.rmc(n), 500);
    between.send(device('II').vtg(180), 500);
    leading.send(line(`GPZDA,10000${n % 3 === 2 ? 0 : n},15,06,2024,00,00`) + gp.gll(n), 1000);
  }
  for (const wire of [between, leading]) assert.deepEqual(wire.times.slice(5), [5000, 6000, 7000, 8000, 9000]);
});

test('in a file, the last fix before a loss keeps its own DOPs and sky, in any chunking', () => {
  for (const order of [
    ['GSV', 'GSA', 'RMC', 'GGA'],
    ['GSV', 'GSA', 'RMC'],
  ]) {
    const lines = each(8, (n) => burstOf(order, n, { hdop: 0.9, from: n < 5 ? gp : lost }));
    const wire = new Wire();
    for (const text of lines) wire.send(text);
    for (const fixes of [fixesIn(lines.join('')), wire.fixes]) {
      assertMatches(fixes.slice(4, 6), [
        { hdop: 0.9, dimension: 3, satellitesInView: 1 },
        { hdop: 99.9, satellitesInView: 0 },
      ]);
    }
  }
});

test('a replay that is paced by its times of day is read as a file', () => {
  const wire = new Wire({ isLive: false });
  const log = each(6, (n) => burstOf(['GSV', 'GSA', 'GGA', 'RMC'], n)).join('');
  for (const text of log.split(/(?=\$GPGGA)/)) wire.send(text, 1000);
  assertMatches(wire.fixes, each(6, valuesOf));
});

test('a file that starts in the middle of a burst keeps its order', () => {
  const lines = each(6, (n) => burstOf(['GGA', 'VTG', 'GSA', 'GSV'], n));
  assertMatches(fixesIn(lines.slice(1).join('')), each(6, valuesOf).slice(1));
});

test('a VTG that starts a file leads its burst', () => {
  for (const order of ['VTG GGA GSA GSV', 'VTG GSV GSA GGA']) {
    assertMatches(fixesIn(each(4, (n) => burstOf(order.split(' '), n)).join('')), each(4, valuesOf), order);
  }
});

test('a DTM that starts a file leads its burst', () => {
  assertMatches(fixesIn(dtm('W84') + gp.gga(0) + dtm('999') + gp.gga(1)), [{ datum: 'WGS-84' }, { datum: 'user' }]);
});

test('packets of any size, up to 5 s apart, cut no epoch short', () => {
  const log = each(12, (n) => [gn.rmc(n, n), gn.gga(n, { quality: 4, hdop: 0.9 }), gn.gsa(0.9, n + 1), gn.gsv(n + 10)]);
  const firstLineEnds = [1, 2, 3, 4].map((count) => log.slice(0, count).join('').length);
  for (const ms of [400, 1000, 5000]) {
    for (let size = 20; size < 600; size += size === 250 ? 6 : 5) {
      // A first packet that ends with a line is just what a direct line sends.
      if (firstLineEnds.some((end) => size <= end && size >= end - 2)) continue;
      const wire = new Wire();
      for (const packet of chunksOf(Buffer.from(log.join('')), size)) wire.send(packet, ms);
      wire.clock.run(6000);
      assertMatches(
        wire.fixes,
        each(12, (n) => ({ ...valuesOf(n), quality: 'rtk-fixed' })),
        `${size} B, ${ms} ms`,
      );
    }
  }
});

test('packets of whole lines are known by an epoch that starts in one or goes on in the next', () => {
  for (const [linesEach, firstWhole] of [
    [5, 0],
    [1, 1],
    [3, 1],
  ]) {
    const wire = new Wire();
    const log = each(9, (n) => burstOf(['RMC', 'GSA', 'GSV', 'GGA'], n));
    while (log.length > 0) wire.send(log.splice(0, linesEach).join(''), 2000);
    assertMatches(wire.fixes.slice(firstWhole), each(9, valuesOf).slice(firstWhole));
  }
});

test('a packet that starts in the middle of a GSV group shows that more may be cut', () => {
  const wire = new Wire();
  const [first, second] = [1, 2].map((part) => line(`GPGSV,2,${part},02,0${part},40,100,35`));
  for (const packet of [gp.rmc(0) + gp.gga(0) + first, second + gp.rmc(1), gp.gga(1) + first]) wire.send(packet, 1000);
  wire.pipeline.flush();
  assertMatches(wire.fixes, [{ alt: 100 }, { alt: 100 }]);
});

test('a direct line keeps its low delay after a cut sentence, and a minute after packets', () => {
  const delayOfLoneGga = (wire, at) => {
    const sentAt = wire.clock.now();
    wire.send(gp.gga(at), 7000);
    return wire.times.at(-1) - sentAt;
  };
  const cut = new Wire();
  cut.send(gp.gga(0) + gp.rmc(0).slice(0, 30), 1000);
  assert.equal(delayOfLoneGga(cut, 1), 300);

  const packeted = new Wire();
  for (const half of [gp.gga(0) + gp.rmc(0).slice(0, 30), gp.rmc(0).slice(30)]) packeted.send(half, 1000);
  assert.equal(delayOfLoneGga(packeted, 1), 6000);
  for (let at = 2; at < 60; at++) packeted.send(gp.gga(at) + gp.rmc(at), 1000);
  assert.equal(delayOfLoneGga(packeted, 60), 300);
});

const shuffled = (types) => fc.shuffledSubarray(types, { minLength: types.length });
const anyOther = fc.constantFrom(
  () => '',
  (n) => lost.gga(n) + lost.rmc(n),
  () => lost.rmc(''),
  (n) => device('II', { valid: false }).gll(n + 5000),
  (n) => device('II').rmc(n - 3, 359),
  (n) => device('GP', { lat: '4600.0000' }).gga(n),
);

test('two sources and any order of the burst give each live epoch its own values', () => {
  const anyBaudRate = fc.constantFrom(9600, 38_400, 115_200, Infinity);
  const anyOrder = fc.oneof(shuffled(['GGA', 'RMC', 'GSA', 'GSV', 'VTG']), shuffled(['GGA', 'GSA', 'GSV', 'VTG']));
  const property = fc.property(anyOrder, anyOther, fc.nat(5), anyBaudRate, (order, other, place, baudRate) => {
    const wire = new Wire();
    for (let n = 0; n < 8; n++) {
      const own = burstOf(order, n, { hdop: 0.9, from: gn });
      wire.sendPaced(own.toSpliced(n === 0 ? 5 : place, 0, other(n)), baudRate, 1000);
    }
    assert.deepEqual(secondsOf(wire.fixes), [0, 1, 2, 3, 4, 5, 6, 7]);
    assertMatches(wire.fixes.slice(2), each(8, (n) => ({ ...valuesOf(n), lat: 45.5 })).slice(2));
  });
  fc.assert(property, RUNS);
});

test('two sources and any order of the burst give each epoch of a file its own values, in any chunking', () => {
  const anyOrder = shuffled(['GGA', 'RMC', 'GSV GSA', 'VTG']).map((order) => order.join(' ').split(' '));
  const property = fc.property(
    anyOrder,
    anyOther,
    fc.nat(5),
    fc.integer({ min: 1, max: 3000 }),
    (order, other, place, size) => {
      // The receiver speaks first, and so is the primary.
      const log = each(8, (n) => burstOf(order, n, { from: gn }).toSpliced(n === 0 ? 5 : place, 0, other(n)));
      const wire = new Wire();
      for (const chunk of chunksOf(Buffer.from(log.join('')), size)) wire.send(chunk);
      wire.pipeline.flush();
      assertMatches(
        wire.fixes,
        each(8, (n) => ({ ...valuesOf(n), lat: 45.5 })),
      );
    },
  );
  fc.assert(property, RUNS);
});
