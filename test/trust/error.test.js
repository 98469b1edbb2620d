const assert = require('node:assert/strict');
const { test } = require('node:test');
const { FixDecoder, parseSentence } = require('../..');
const { assertMatches, assertNear } = require('../support/match');
const { fixesIn, line, timeField } = require('../support/nmea');
const { epoch, epochs } = require('./epochs');

const gst = (seconds, sigmas, talker = 'GP') => line(`${talker}GST,${timeField(seconds)},1.0,,,,${sigmas}`);
const gsa = (dimension) => line(`GPGSA,A,${dimension},1,2,3,4,5,6,7,8,,,,,2.2,1.0,2.0`);
const errorOf = (options) => fixesIn(epoch(0, options))[0].horizontalError;

test('a fix starts with its position, and has its speed in three units', () => {
  const [fix] = fixesIn(epoch(0, { speed: 18.52 }));
  assert.deepEqual(Object.keys(fix).slice(0, 2), ['lat', 'lon']);
  assertMatches(fix, { speed: 18.52, speedKmh: 66.672, speedKnots: 36, doubts: [], weekRollover: false });
});

test('a differential fix under an open sky passes a limit of 10 m', () => {
  // √(8² + 2.5²) is 8.382.
  assert.equal(errorOf({ quality: 2 }), 8.39);
});

test('a fix that has just come back says what its error will settle to', () => {
  const fixes = fixesIn(epochs(0, 70, (at) => ({ quality: at < 5 ? 0 : 1 })));
  assertMatches(
    [fixes[0], fixes[5], fixes[35], fixes[65]],
    [
      { settledError: null },
      { horizontalError: 71.56, settledError: 17.89 },
      { horizontalError: 44.73, settledError: 17.89 },
      { horizontalError: 17.89, settledError: null },
    ],
  );
});

test('a void fix has no error, speed or doubt', () => {
  const [fix] = fixesIn(epoch(0, { quality: 0, speed: 5 }) + gst(0, '3,4,5'));
  assertMatches(fix, { horizontalError: null, verticalError: null, errorSource: null, speedKmh: null, doubts: [] });
});

test('GST is decoded, keeps its fields, and is never refused', () => {
  assertMatches(parseSentence('$GNGST,003956.00,235111,,,,2.3,3.5,4.0*46'), {
    timeOfDay: '00:39:56.000',
    latError: 2.3,
    lonError: 3.5,
    altError: 4,
    fields: ['003956.00', '235111', '', '', '', '2.3', '3.5', '4.0'],
  });
  assertMatches(parseSentence(line('GPGST,noon,,,,,nan,-1')), { timeOfDay: null, latError: null, lonError: null });
  assert.equal('latError' in parseSentence(line('PGST,100000,,,,,1,1,1')), false);
});

test("an epoch's GST gives its error, whether it leads or trails, and no other epoch's", () => {
  const text = gst(0, '3,4,5') + epoch(0) + gst(1, '6,8,') + epoch(1) + epoch(2) + gst(2, '0.3,0.4,1') + epoch(3);
  assertMatches(fixesIn(text), [
    { horizontalError: 9.8, verticalError: 9.8, errorSource: 'receiver' },
    { horizontalError: 19.6, verticalError: null, errorSource: 'receiver' },
    { horizontalError: 0.98, verticalError: 1.96, errorSource: 'receiver' },
    { errorSource: 'estimate' },
  ]);
});

test('an empty or zero GST says nothing, and the combined one outranks that of one system', () => {
  const text =
    epoch(0) + gst(0, ',,') + epoch(1) + gst(1, '0,0,0') + epoch(2) + gst(2, '3,4,5', 'GN') + gst(2, '9,9,9');
  assertMatches(fixesIn(text), [{ errorSource: 'estimate' }, { errorSource: 'estimate' }, { horizontalError: 9.8 }]);
});

test('line by line, an epoch waits for the GST that ends it', () => {
  const fixes = [];
  const decoder = new FixDecoder({ onFix: (fix) => fixes.push(fix) });
  for (const text of epochs(0, 8, (at) => ({ more: gst(at, '3,4,5') })).split(/(?<=\n)/)) decoder.push(text);
  assert.deepEqual(
    fixes.map(({ errorSource }) => errorSource),
    Array(8).fill('receiver'),
  );
});

test('the estimate grows with the HDOP, with fewer satellites and with a worse quality', () => {
  const assertRising = (errors) => errors.slice(1).forEach((error, at) => assert.ok(error > errors[at], `${errors}`));
  assertRising([0.5, 1, 3, 20].map((hdop) => errorOf({ hdop })));
  assertRising([9, 4, 3].map((used) => errorOf({ used })));
  assertRising([4, 5, 2, 1, 6].map((quality) => errorOf({ quality })));
  assertRising([1, 20, 60].map((age) => errorOf({ quality: 4, age })));
  assertNear(errorOf({ quality: 4 }), 0.03, 0.02);
  assertNear(errorOf(), 17.5, 2.5);
});

test('with no DOP there is no error, and a guessed height has none', () => {
  for (const hdop of ['', 0])
    assertMatches(fixesIn(epoch(0, { hdop })), [{ horizontalError: null, errorSource: null }]);
  const [solid, flat] = fixesIn(epoch(0) + gsa(3) + epoch(1) + gsa(2));
  assert.ok(solid.verticalError > solid.horizontalError);
  assert.equal(flat.verticalError, null);
});

test('a fix just after an outage has a wider error for a minute; one void epoch does not start that', () => {
  const errors = fixesIn(epochs(0, 90, (at) => ({ quality: at < 10 || at === 80 ? 0 : 1 }))).map(
    ({ horizontalError }) => horizontalError,
  );
  assert.ok(errors[10] > errors[40] && errors[40] > errors[69]);
  assert.deepEqual([errors[70], errors[81]], [errorOf(), errorOf()]);
});

test("an extrapolated position's error grows for as long as it lasts", () => {
  const fixes = fixesIn(epochs(0, 61, (at) => (at === 0 ? {} : { quality: 6, used: 0 })));
  assertNear(fixes[1].horizontalError, errorOf(), 1);
  assert.ok(fixes[60].horizontalError > 1000);
});
