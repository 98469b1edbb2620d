// These property tests use a fixed seed and few runs. Set GEOS_FUZZ_RUNS and GEOS_FUZZ_SEED for a long run.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { encodeCommand, FixDecoder, SentenceDecoder } = require('../..');
const { changed, FACTORY_SETTINGS } = require('../../dist/lib/simulator/settings');
const { EpochWriter } = require('../../dist/lib/simulator/writer');
const manual = require('../cases/manual.json');
const { assertNear } = require('../support/match');
const { chunksOf, line } = require('../support/nmea');

const RUNS = { numRuns: Number(process.env.GEOS_FUZZ_RUNS ?? 500), seed: Number(process.env.GEOS_FUZZ_SEED ?? 1) };
const testProperty = (name, ...property) => test(name, () => fc.assert(fc.property(...property), RUNS));

const latin1 = (text) => Buffer.from(text, 'latin1');
const goodLine = fc.constantFrom(...manual.sentences.map(({ line }) => line));
const randomField = fc.oneof(
  fc.constantFrom(
    '',
    '-',
    '.',
    '-0',
    '1e9',
    'NaN',
    'Infinity',
    '9'.repeat(400),
    '235960',
    '000000',
    '__proto__',
    'S',
    'W',
  ),
  fc.stringMatching(/^[-+]?[0-9]{0,7}\.?[0-9]{0,20}$/),
  fc.stringMatching(/^[A-Z0-9 ]{0,8}$/),
);
/** Generates a sentence from the manual with random fields and a correct checksum, so that it reaches the field decoders. */
const mutatedLine = fc
  .tuple(goodLine, fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(randomField, { maxLength: 2 })), { maxLength: 3 }))
  .map(([good, edits]) => {
    const fields = good.slice(1, -3).split(',');
    for (const [at, count, values] of edits) fields.splice(1 + (at % fields.length), count, ...values);
    return latin1(line(fields.join(',')));
  });
const noise = fc.oneof(
  goodLine.map((good) => Buffer.from(good, 'utf16le')),
  fc.uint8Array({ maxLength: 60 }).map((bytes) => Buffer.from(bytes)),
  fc.tuple(goodLine, fc.nat(90)).map(([good, length]) => latin1(good.slice(0, length))),
  fc.constantFrom('$', '*', '\r', '\n', '\0', '$\0', `$GPGGA,${'1'.repeat(1100)}`).map(latin1),
);
const anyStream = fc
  .array(fc.oneof({ arbitrary: mutatedLine, weight: 3 }, noise), { maxLength: 40, size: 'max' })
  .map((pieces) => Buffer.concat(pieces));
const anyRule = fc.constantFrom('required', 'optional');

function decode(chunks, checksum) {
  const [sentences, rejects, fixes] = [[], [], []];
  const bySentence = new SentenceDecoder({
    checksum,
    onSentence: (sentence) => sentences.push(sentence),
    onReject: (reject) => rejects.push(reject),
  });
  const byFix = new FixDecoder({ checksum, onFix: (fix) => fixes.push(fix) });
  for (const chunk of chunks) [bySentence, byFix].forEach((decoder) => decoder.push(chunk));
  bySentence.end();
  byFix.flush();
  return { sentences, rejects, fixes };
}

const RANGES = {
  lat: [-90, 90],
  lon: [-180, 180],
  track: [0, 360],
  azimuth: [0, 360],
  elevation: [-90, 90],
  speed: [0, 1e5],
};

function assertInRange(key, value) {
  if (typeof value === 'number' && key in RANGES) assert.ok(value >= RANGES[key][0] && value <= RANGES[key][1], key);
  if (key === 'time' && value !== null) assert.ok(Number.isFinite(Date.parse(value)), value);
  return value;
}

testProperty(
  'any bytes give plain JSON with numbers in range, and never throw',
  anyStream,
  anyRule,
  (bytes, checksum) => {
    const results = decode([bytes], checksum);
    assert.deepEqual(JSON.parse(JSON.stringify(results), assertInRange), results);
    for (const { valid, lat, lon, quality } of results.fixes) {
      assert.deepEqual([lat !== null, lon !== null, quality !== 'none'], [valid, valid, valid]);
    }
  },
);

testProperty(
  'any chunking gives the same sentences',
  anyStream,
  anyRule,
  fc.array(fc.nat(), { size: 'large' }),
  (bytes, checksum, places) => {
    const cuts = [0, ...places.map((place) => place % (bytes.length + 1)), bytes.length].sort((a, b) => a - b);
    const chunks = cuts.slice(1).map((cut, at) => bytes.subarray(cuts[at], cut));
    const [whole, cut] = [decode([bytes], checksum), decode(chunks, checksum)];
    assert.deepEqual([cut.sentences, cut.rejects], [whole.sentences, whole.rejects]);
  },
);

testProperty(
  'a good sentence after any noise is found',
  fc.array(noise),
  goodLine,
  anyRule,
  (before, good, checksum) => {
    assert.equal(decode([...before, latin1(good)], checksum).sentences.at(-1).raw, good);
  },
);

testProperty('results do not change when a callback feeds another decoder', anyStream, anyRule, (bytes, checksum) => {
  const [sentences, rejects] = [[], []];
  const other = new SentenceDecoder();
  const into = (list) => (result) => {
    list.push(result);
    other.push('$GPTXT,1,2,3'.repeat(30));
  };
  const decoder = new SentenceDecoder({ checksum, onSentence: into(sentences), onReject: into(rejects) });
  for (const chunk of chunksOf(bytes, 150)) decoder.push(chunk);
  decoder.end();
  const alone = decode([bytes], checksum);
  assert.deepEqual([sentences, rejects], [alone.sentences, alone.rejects]);
});

testProperty(
  'an integer field decodes to the same value as Number gives',
  fc.stringMatching(/^[0-9/:.+-]{1,6}$/),
  (text) => {
    const { sentences } = decode([line(`GPGGA,,,,,,0,,,,,,,,${text}`)]);
    const value = Number(text);
    const expected = Number.isInteger(value) && value >= 0 && value <= 65535 ? [value + 0] : [];
    assert.deepEqual(
      sentences.map(({ station }) => station),
      expected,
    );
  },
);

const between = (min, max) => fc.double({ min, max, noNaN: true });
const anyMotion = fc.record({
  // Most generated doubles are tiny and would be written as 0, so larger ranges are added.
  lat: fc.oneof(between(-90, 90), between(1, 90), between(-90, -1)),
  lon: between(-180, 180),
  alt: between(-500, 18_000),
  speed: between(0, 500),
  track: between(0, 359.9),
});

testProperty(
  'values that the simulator encodes are decoded unchanged',
  anyMotion,
  fc.integer({ min: Date.UTC(1980, 0) / 100, max: Date.UTC(2080, 0) / 100 - 1 }),
  fc.constantFrom('autonomous', 'differential', 'rtk-fixed', 'rtk-float', 'estimated', 'fixed-position'),
  fc.constantFrom(['GeoS-5M', 1e-6, 0.0501], ['GeoS-5 RTK', 1e-8, 0.000501]),
  fc.constantFrom('2.x', '4.10'),
  fc.constantFrom({}, { GGA: 'off', GNS: 'every-fix' }),
  (motion, tenths, quality, [model, degrees, metres], nmeaVersion, sentences) => {
    const truth = {
      time: tenths * 100,
      quality,
      motion,
      systems: ['GPS', 'GLONASS'],
      satellites: [],
      correctionAge: 2,
    };
    const bodies = new EpochWriter(model, changed(FACTORY_SETTINGS, { nmeaVersion, sentences }), truth).write();
    const { fixes, rejects } = decode(bodies.map(line));
    const [fix] = fixes;
    if (bodies.some((body) => /,0+\.0+,[NS],0+\.0+,[EW],/.test(body))) {
      return assert.deepEqual([rejects, fixes.length, fix.valid], [[], 1, false], 'exactly 0, 0 is no position');
    }
    assert.deepEqual(
      [rejects, fixes.length, fix.quality, Date.parse(fix.time), fix.correctionAge],
      [[], 1, quality, truth.time, 2],
    );
    const tolerances = { lat: degrees, lon: degrees, alt: metres, speed: 1e-5, track: 0.0501 };
    for (const [name, tolerance] of Object.entries(tolerances)) assertNear(fix[name], motion[name], tolerance, name);
  },
);

const WIRE_LINES = Object.values(manual.commands).map((wire) => `${wire}\r\n`);
const commandLike = fc.oneof(
  fc.constantFrom(...Object.entries(manual.commands).flat()),
  fc.array(fc.oneof(fc.constantFrom(...WIRE_LINES, 'RATE05', ',', '\r\n'), fc.string())).map((parts) => parts.join('')),
);
const anyKey = fc.constantFrom(
  'rate',
  'baudRate',
  'sentences',
  'GGA',
  'wake',
  'restart',
  'datum',
  '__proto__',
  'toString',
);
const anyPayload = fc.oneof(
  fc.anything({
    withBigInt: true,
    withTypedArray: true,
    withNullPrototype: true,
    withSparseArray: true,
    withDate: true,
  }),
  fc.anything({ key: anyKey, values: [fc.constantFrom(5, '10', 9600, true, false, 'cold', null), commandLike] }),
  commandLike,
);

testProperty('any command payload gives known commands or our error', anyPayload, (payload) => {
  let wire;
  try {
    wire = encodeCommand(payload);
  } catch (error) {
    return assert.equal(error.code, 'GEOS_BAD_COMMAND', error.stack);
  }
  for (const sent of wire.split(/(?<=\n)/)) assert.ok(WIRE_LINES.includes(sent), sent);
});
