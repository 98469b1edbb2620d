const assert = require('node:assert/strict');
const { test } = require('node:test');
const { integer, number } = require('../../dist/nodes/shared/properties');
const { readStoredZones } = require('../../dist/nodes/zone/stored-zones');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');

const [METRES, DEGREES] = [number(0, 0, 100_000), number(0, -90, 90)];

for (const [property, typed, value, isAmbiguous] of [
  [METRES, '1,000', 1, true],
  [METRES, ' 12,500 ', 12.5, true],
  [METRES, '1,5', 1.5, false],
  [METRES, '0,050', 0.05, false],
  [METRES, '1.000', 1, false],
  [METRES, '1,000 m', undefined, false],
  [DEGREES, '55,843', 55.843, false],
  [integer(0, 1, 65535), '10,110', undefined, true],
]) {
  test(`"${typed}" up to ${property.range.max} is ${value}, and ${isAmbiguous ? 'ambiguous' : 'not ambiguous'}`, () => {
    assert.deepEqual([property.read(typed), property.ambiguity(typed) !== null], [value, isAmbiguous]);
  });
}

test('a stored "1,000" keeps its value with a warning, and so does an odometer reading', async (t) => {
  const flow = await startFlow(t, [{ id: 'track', type: 'geos-track', radius: '1,000' }], { virtual: true });
  assertMatches(flow.logged('warn'), [/radius is taken as 1, but .* write 1000 or 1\./]);
  await flow.ask('track', { odometer: '12,500' });
  assert.match(flow.logged('warn')[1], /msg\.odometer is taken as 12\.5, but .* write 12500 or 12\.5\./);
});

const HOME = { name: 'home', lat: 1, lon: 2, radius: 50 };
const yard = (geometry) => ({ name: 'yard', geometry });

for (const [entry, error] of [
  [{ name: 'pier', lat: '', lon: '', radius: 100 }, /"pier" needs a lat/],
  [HOME, /Two zones are named "home"/],
  [yard('1, 2\n\n1, 3\nnorth gate'), /^Line 4 of the corners of the zone "yard" .* not "north gate"/],
  [yard('1, 2\n1 3 4\n2, 3'), /^Line 2 /],
  [yard('1, 2\n137.5, 35.1\n2, 3'), /^Line 2 .* is out of range/],
  [yard('1, 2\n1, 3'), /"yard" needs at least three corners/],
  [yard(''), /"yard" needs at least three corners/],
  ['{"type": "Feat', /Pasted text could not be imported/],
]) {
  test(`the stored zone ${JSON.stringify(entry)} is skipped, and the others are kept`, () => {
    const last = { ...HOME, name: 'shop' };
    assertMatches(readStoredZones([HOME, entry, last]), { zones: [HOME, last], errors: [{ message: error }] });
  });
}
