const assert = require('node:assert/strict');
const { test } = require('node:test');
const { NoiseSniffer } = require('../../dist/lib/protocol/noise');

const latin1 = (text) => Buffer.from(text, 'latin1');

function snifferWith(bytes) {
  const sniffer = new NoiseSniffer();
  sniffer.push(bytes);
  return sniffer;
}

for (const [description, bytes, cause] of [
  ['a GeoS-5 binary frame', latin1('\xff\x01GEOSr3PS\x21\x00\x06\x00'), 'binary-protocol'],
  ['a GeoS-1 binary frame', latin1('PSGG\x20\x00\x16\x00'), 'binary-protocol'],
  ['a GPSGG address with damage after it', latin1('$GPSGG;RQUERY'), 'not-nmea'],
  ['a GPSGG address with its start cut off', latin1('PSGG,RQUERY'), 'not-nmea'],
  ['an XML declaration', latin1('<?xml version="1.0"?>'), 'xml'],
  ['KML in upper case', latin1('<KML>'), 'xml'],
  ['GPX in UTF-16', Buffer.from('\ufeff<gpx version="1.1">', 'utf16le'), 'xml'],
  ['CSV', latin1('lat,lon\r\n45.5,\t12.25\r\n'), 'not-nmea'],
  ['CSV in UTF-16', Buffer.from('\ufefflat,lon', 'utf16le'), 'not-nmea'],
  ['Russian text in UTF-8', Buffer.from('Широта и долгота'), 'not-nmea'],
  ['Russian text that ends in half a character', Buffer.from('Широта').subarray(0, -1), 'not-nmea'],
  ['high and control bytes', latin1('\xf8\x80x\xfe\x06\x98f\xe0'), 'wrong-speed'],
  ['text in which a fifth is unprintable', latin1('\x01\x01abcdefgh'), 'not-nmea'],
  ['text in which over a fifth is unprintable', latin1('\x01\x01abcdefg'), 'wrong-speed'],
  ['only NULs', Buffer.alloc(40), 'wrong-speed'],
]) {
  test(`the cause of ${description} is ${cause}`, () => assert.equal(snifferWith(bytes).cause, cause));
}

test('a missing checksum takes precedence over the sample, and a binary frame over both', () => {
  const sniffer = snifferWith(latin1('<gpx>'));
  sniffer.recordMissingChecksum();
  assert.equal(sniffer.cause, 'no-checksum');
  sniffer.push(latin1('GEOSr3PS'));
  sniffer.push(latin1('more'));
  assert.equal(sniffer.cause, 'binary-protocol');
});

test('only the first 512 bytes are sampled, and all are counted', () => {
  const sniffer = snifferWith(latin1(`${'a'.repeat(512)}<gpx>`));
  sniffer.push(latin1('<gpx>'));
  assert.deepEqual([sniffer.cause, sniffer.bytes], ['not-nmea', 522]);
});

for (const [description, chunks, expected] of [
  ['a preamble in one chunk', ['ab', 'GEOSr3PS', 'cd'], [false, true, false]],
  ['a preamble in three chunks', ['xxxxxxxxxGEO', 'Sr3P', 'S', 'x'], [false, false, true, false]],
  ['each of two preambles', ['GEOSr3PS', 'GEOSr3PS'], [true, true]],
  ['no preamble in a GPSGG address that is split', ['$G', 'PSGG', ';'], [false, false, false]],
]) {
  test(`push reports ${description}`, () => {
    const sniffer = new NoiseSniffer();
    assert.deepEqual(
      chunks.map((chunk) => sniffer.push(latin1(chunk))),
      expected,
    );
  });
}

for (const [description, text, expected] of [
  ['no input', '', true],
  ['white space', ' \t\r\n', true],
  ['a UTF-8 byte-order mark', '\xef\xbb\xbf\r\n', true],
  ['a line end in UTF-16 LE', '\xff\xfe\r\0\n\0', true],
  ['a line end in UTF-16 BE', '\xfe\xff\0\r\0\n', true],
  ['one letter', ' a ', false],
  ['512 spaces', ' '.repeat(512), true],
  ['more spaces than the sample holds', ' '.repeat(513), false],
]) {
  test(`isBlank is ${expected} for ${description}`, () => assert.equal(snifferWith(latin1(text)).isBlank, expected));
}
