const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { test } = require('node:test');
const { encodeCommand, FixDecoder, parseSentence, SentenceDecoder } = require('../..');
const { COMMANDS } = require('../../dist/lib/protocol/commands');
const manual = require('../cases/manual.json');
const { assertMatches } = require('../support/match');
const { gga, line } = require('../support/nmea');

test("every example sentence in the vendor's manual decodes to its values", () => {
  assert.equal(manual.sentences.length, 79);
  for (const { line, expect } of manual.sentences) assertMatches(parseSentence(line), { ...expect, raw: line }, line);
});

test("the manual's misprinted checksums are rejected", () => {
  for (const line of manual.badChecksum) {
    assert.throws(
      () => parseSentence(line),
      ({ code, cause }) => code === 'GEOS_BAD_SENTENCE' && cause.reason === 'checksum' && cause.raw === line,
    );
  }
});

test("all 60 commands encode to the manual's bytes, however they are spelled", () => {
  assert.deepEqual(COMMANDS.map(({ mnemonic }) => mnemonic).sort(), Object.keys(manual.commands).sort());
  assert.equal(COMMANDS.length, 60);
  for (const [mnemonic, wire] of Object.entries(manual.commands)) {
    const spellings = [mnemonic, mnemonic.toLowerCase(), mnemonic.replace(' ', ''), wire, `${wire}\r\n`];
    for (const spelling of spellings) assert.equal(encodeCommand(spelling), `${wire}\r\n`);
  }
});

test('a rejection gives its reason and the malformed field', () => {
  const cases = [
    [line('GPGGA,101500.00,4560.0000,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,'), 'field', 'lat'],
    [line('GPGGA,101500.00,45.5,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,'), 'field', 'lat'],
    [line('GPGGA,101500.00,4530.0000,,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,'), 'field', 'lat'],
    [line('GPGGA,101500.00,4530.0000,N,18100.0000,E,1,08,0.9,100.0,M,40.0,M,,'), 'field', 'lon'],
    [line('GPGGA,241500.00,4530.0000,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,'), 'field', 'timeOfDay'],
    [line('GPGGA,101500.00,4530.0000,N,01215.0000,E,1,08,0.9,1e3,M,40.0,M,,'), 'field', 'alt'],
    [line('GPGGA,101500.00,4530.0000,N,01215.0000,E,1,08,0.9,328.0,F,40.0,M,,'), 'field', 'alt'],
    [line('GPGNS,101500.00,4530.0000,N,01215.0000,E,AA,15,0.7,0019'), 'field', 'alt'],
    [line('GPRMC,101500.00,A,4530.0000,N,01215.0000,E,1.0,90.0,290223,,'), 'field', 'date'],
    [line('GPSGG,RQUERY,GEOS-5,V.5.102,100518,0008303G,802DC097,F7FF8064'), 'field', 'status'],
    ['$GPGGA,101500.00,4530.0000,N\r\n', 'no-checksum', null],
    [line(`GPTXT,${'x'.repeat(1015)}`), 'too-long', null],
  ];
  for (const [text, reason, detail] of cases) {
    const rejects = [];
    new SentenceDecoder({ onSentence: assert.fail, onReject: (reject) => rejects.push(reject) }).push(text);
    assertMatches(rejects, [{ reason, detail }], text);
  }
});

test('a sentence of exactly 1,024 bytes is read', () => {
  assert.equal(parseSentence(line(`GPTXT,${'x'.repeat(1014)}`)).raw.length, 1024);
});

test('the fix decoder emits its last epoch when it is flushed', () => {
  const fixes = [];
  const decoder = new FixDecoder({ name: 'Van', onFix: (fix) => fixes.push(fix) });
  decoder.push(gga(0));
  decoder.flush();
  assertMatches(fixes, [{ name: 'Van', lat: 45.5, lon: 12.25, altHAE: 140, time: null }]);
});

test('the codec does not load serialport', () => {
  const script = `require(${JSON.stringify(require.resolve('../..'))}); console.log(Object.keys(require.cache).join())`;
  const loaded = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  assert.match(loaded, /framer/);
  assert.doesNotMatch(loaded, /serialport/);
});
