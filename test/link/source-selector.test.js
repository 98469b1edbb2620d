const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SourceSelector } = require('../../dist/lib/link/source-selector');
const { gga, line, timeField } = require('../support/nmea');

const OUTPUTS = {
  p: (second) => gga(second),
  v: (second) => gga(second, { quality: 0 }),
  0: (second) => line(`GPGGA,${timeField(second)},0000.0000,N,00000.0000,E,1,08,0.9,100.0,M,40.0,M,,`),
  '?': (second) => gga(second, { quality: '' }),
  w: () => line('WIMWV,214.8,R,0.1,K,A'),
  '#': () => 'noise',
};

/**
 * Each source has one character for each second: a position (p), a void position (v), 0° 0° (0), a position with no
 * status (?), wind (w), noise (#) or a pause (.). Returns the source that was passed on in each second, and the number
 * of warnings.
 */
function play(scripts) {
  let [now, source, last, warnings] = [0, '', null, 0];
  const selector = new SourceSelector('warning', 'required', { now: () => now });
  const passed = [];
  const events = {
    data() {
      assert.ok(last === null || last === source, 'a change of source was not announced');
      passed[now / 1000] = last = source;
    },
    switched: () => (last = null),
    warn: () => warnings++,
  };
  for (let second = 0; second < Object.values(scripts)[0].length; second++, now += 1000) {
    passed[second] = '.';
    for (source in scripts) {
      const text = OUTPUTS[scripts[source][second]]?.(second);
      if (text) selector.push(source, Buffer.from(text), events);
    }
  }
  return [passed.join(''), warnings];
}

// prettier-ignore
const CASES = {
  'a secondary source takes over after 10 s of silence, and stays primary': [
    { A: 'pp............ppp',
      B: 'ppppppppppppppppp' },
         'AA.........BBBBBB', 1],
  'a secondary source takes over after 10 s with no position': [
    { A: 'ppvvvvvvvvvvvv',
      B: '.ppppppppppppp' },
         'AAAAAAAAAAABBB', 1],
  'a source whose position returns within 10 s stays primary': [
    { A: 'pvvvvvvvvpvvvvvv',
      B: 'pppppppppppppppp' },
         'AAAAAAAAAAAAAAAA', 1],
  'the first position wins at once': [
    { A: 'wwwwww',
      B: '.vvvvp',
      C: '...ppp' },
         'ABBCCC', 1],
  'a position that would make no fix does not make its source primary': [
    { A: '0?0?',
      B: '..pp' },
         'AABB', 1],
  'a wind instrument does not hide a dead receiver': [
    { A: 'pp..............',
      B: 'wwwwwwwwwwwwwwww' },
         'AA..............', 1],
  'a receiver that is back under another address shows that it has no fix': [
    { A: 'pp...........',
      B: '.....vvvvvvvv' },
         'AA.........BB', 1],
  'noise is passed on only until a receiver sends, and causes no warning': [
    { A: '####',
      B: '..vv' },
         'AABB', 0],
};

for (const [name, [scripts, passed, warnings]] of Object.entries(CASES))
  test(name, () => assert.deepEqual(play(scripts), [passed, warnings]));
