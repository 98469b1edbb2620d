const assert = require('node:assert/strict');
const { test } = require('node:test');
const { InputDiagnosis } = require('../../dist/lib/ingest/input-diagnosis');
const { VirtualClock } = require('../support/virtual-clock');

const text = (length) => 'x'.repeat(length);
const xml = (length) => '<gpx'.padEnd(length);

// Each row has the input, the reasons of its rejects, what follows the input, and the results.
const CASES = {
  '63 bytes of text before a pause are too few': [text(63), [], 'pause', []],
  '64 bytes of text before a pause are not NMEA': [text(64), [], 'pause', ['not-nmea']],
  'text before a started sentence may be a title': [text(64), [], 'pause in sentence', []],
  'any text before the end is not NMEA': [text(1), [], 'end', ['not-nmea']],
  'blank input is no fault': [' \r\n', [], 'end', []],
  '4095 bytes of flowing XML are too few': [xml(4095), [], 'more', []],
  '4096 bytes of flowing XML are named': [xml(4096), [], 'more', ['xml']],
  'flowing text under 64 KiB may be a title': [text(65_535), [], 'more', []],
  '64 KiB of flowing text are not NMEA': [text(65_536), [], 'more', ['not-nmea']],
  'damaged sentences need no warning': [text(64), ['checksum'], 'end', [null]],
  'missing checksums are named': [text(64), ['no-checksum'], 'end', ['no-checksum']],
  'two bad fields are too few': [text(64), ['field', 'field'], 'end', []],
  'three bad fields are named': [text(64), ['field', 'field', 'field'], 'end', ['bad-fields']],
};

for (const [name, [input, reasons, next, expected]] of Object.entries(CASES)) {
  test(name, () => {
    const [clock, results] = [new VirtualClock(), []];
    const diagnosis = new InputDiagnosis(clock, (result) => results.push(result && result.cause));
    for (const reason of reasons) diagnosis.addReject({ reason });
    diagnosis.addBytes(Buffer.from(input));
    if (next === 'end') diagnosis.evaluate(true);
    else if (next !== 'more') diagnosis.pause(next === 'pause in sentence');
    clock.run(300);
    assert.deepEqual(results, expected);
  });
}
