const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SentenceDecoder } = require('../..');
const { LoadMonitor } = require('../../dist/lib/connection/load-monitor');
const { assertNear } = require('../support/match');
const { gga, line, rmc, START_TIME } = require('../support/nmea');

/** 9600 baud, 8N1, carries 960 bytes a second. */
const CAPACITY = 960;
const gsv = (...parts) => parts.map((part) => line(`GPGSV,3,${part},09,0${part},40,083,46`)).join('');
const vtg = (track) => line(`GPVTG,${track},T,,,0000.0,N,0000.0,K,A`);
const truncated = (second) => gga(second) + rmc(second).slice(0, 30);

/** Pads a text to an exact length with sentences that the monitor does not look into. */
function padded(text, length) {
  const filler = (bytes) => line('PXYZ,'.padEnd(bytes - '$*00\r\n'.length, 'x'));
  const missing = length - text.length;
  return missing < 80 ? text + filler(missing) : padded(text + filler(40), length);
}

/**
 * Sends `output(second)` in each second, padded to `bytes`, at the speed of the line and in chunks of about 100 ms.
 * Returns the monitor, and the seconds at which an overload began or ended.
 */
function listen(seconds, stream) {
  const { output = gga, bytes = () => CAPACITY, demand = 0 } = stream;
  const { baudRate = 9600, isAdjustable = true, chunkBytes = 97, arrival = (ms) => ms } = stream;
  let now = 0;
  const clock = { now: () => now, date: () => START_TIME + now };
  const monitor = new LoadMonitor({ settings: { baudRate, stopBits: 1 }, isAdjustable }, clock, () => demand);
  const decoder = new SentenceDecoder({
    onSentence: (sentence) => monitor.addSentence(sentence, now),
    onReject: (reject) => monitor.addReject(reject, now),
  });
  const changes = [];
  for (let second = 0; second < seconds; second++) {
    const sent = Buffer.from(padded(output(second), bytes(second)));
    for (let from = 0; from < sent.length; from += chunkBytes) {
      const chunk = sent.subarray(from, from + chunkBytes);
      now = arrival(1000 * second + Math.round((1000 * (from + chunk.length)) / CAPACITY));
      monitor.addBytes(chunk, now);
      decoder.push(chunk);
      if ((monitor.overloadedSince !== null) !== (changes.length % 2 === 1)) changes.push(now / 1000);
    }
  }
  return { monitor, changes };
}

// Each row has a name, a stream, and the seconds at which the overload begins and ends, within 1.5 s. Any line that is
// never idle is overloaded after 25 s, so a row that expects an earlier start, or none, listens for only 24 s.
const CASES = [
  // The fixes fall behind by 0.5 s a second, so the fifth is the first that is over 2 s late.
  ['lagging: fixes fall over 2 s behind', { output: (second) => gga(second / 2) }, [5]],
  ['lagging fixes on a line with room are no overload', { output: (second) => gga(second / 2), bytes: () => 700 }, []],
  ['losing: three sentences are truncated', { output: truncated }, [3]],
  ['losing: three GSV parts are lost', { output: (second) => gga(second) + gsv(1, 3) }, [3]],
  // RMC comes at 0, 1, 3, 4, 6 s and so on, so its interval changes for the third time at 6 s.
  ['losing: GGA always fits, and RMC does not', { output: (s) => gga(s) + (s % 3 < 2 ? rmc(s) : '') }, [7]],
  ['losing: whole epochs are dropped', { output: (s) => (s % 3 < 2 ? gga(s) : '') }, [7]],
  ['one dropped epoch is no overload', { output: (s) => (s === 5 ? '' : gga(s) + rmc(s) + vtg(90)) }, []],
  ['one loss in every 6 s is no overload', { output: (s) => (s % 6 === 0 ? truncated(s) : gga(s)) }, []],
  ['two truncated sentences are no overload', { output: (s) => (s === 5 || s === 6 ? truncated(s) : gga(s)) }, []],
  ['truncated sentences on a line with room are no overload', { output: truncated, bytes: () => 700 }, []],
  [
    'losses from before the line was last idle are not counted',
    { output: (s) => (s < 6 ? truncated(s) : gga(s)), bytes: (s) => (s < 6 ? 200 : CAPACITY) },
    [],
  ],
  ['a bad field is no loss', { output: (second) => gga(second) + vtg(400) }, []],
  ['complete GSV groups are no loss', { output: (second) => gga(second) + gsv(1, 2, 3) }, []],
  [
    "a jump of the receiver's clock is no overload",
    {
      output: (s) => [gga, rmc].map((write) => write(s < 10 ? s : s + 3600)).join('') + vtg(90),
    },
    [],
  ],
  ['overcommitted: the settings need over a quarter more than the line carries', { demand: 1210 }, [2]],
  ['settings that need less than a quarter more are no overload', { demand: 1190 }, []],
  ['a high demand on a line with room is no overload', { demand: 2000, bytes: () => 700 }, []],
  ['neverIdle: the line is full for 25 s', { seconds: 40 }, [25]],
  [
    'neverIdle: behind a network, any standard speed counts',
    { seconds: 40, baudRate: 115200, isAdjustable: false },
    [25],
  ],
  [
    'a network stream of whole sentences may match a standard speed by chance',
    { seconds: 40, baudRate: 115200, isAdjustable: false, demand: 2000, chunkBytes: CAPACITY / 4, output: () => '' },
    [],
  ],
  [
    "a receiver's clock that runs 0.5% slow is no overload",
    { seconds: 600, bytes: () => 940, output: (second) => gga(0.995 * second) },
    [],
  ],
  [
    'a network stream that comes in bursts is no overload, though it matches a standard speed',
    { seconds: 40, baudRate: 115200, isAdjustable: false, bytes: () => 480, demand: 2000 },
    [],
  ],
  [
    'lagging: behind a serial server that forwards once a second',
    { isAdjustable: false, output: (second) => gga(second / 2), arrival: (ms) => 1000 * Math.ceil(ms / 1000) },
    [6],
  ],
  ['a line that is 98% full is no overload', { seconds: 60, bytes: () => 940 }, []],
  // The losses stop at 4 s and the backlog is gone at 22 s. The overload is held for 5 s more.
  [
    'draining: an overload lasts until its backlog is sent',
    { seconds: 40, output: (s) => (s < 4 ? truncated(s) : gga(s)), bytes: (s) => (s < 22 ? CAPACITY : 200) },
    [3, 27],
  ],
];

for (const [name, { seconds = 24, ...stream }, expected] of CASES) {
  test(name, () => {
    const { changes } = listen(seconds, stream);
    assert.equal(changes.length, expected.length, `changes at ${changes} s`);
    expected.forEach((second, index) => assertNear(changes[index], second, 1.5));
  });
}

// Each row has a name, a stream, and the utilization, saturation and lag after 20 s.
const RESULTS = [
  [
    "a second device, whose clock is not the receiver's",
    { demand: 1920, output: (s) => gga(s) + rmc(s / 2) },
    2,
    true,
    0,
  ],
  ['a half-empty line', { bytes: () => 480 }, 0.5, false, 0],
  ['a line that just suffices', { bytes: () => 940 }, 0.98, true, 0],
  ['an overload with a known demand', { demand: 1920 }, 2, true, 0],
  ['an overload that delays fixes by 0.5 s a second', { output: (second) => gga(second / 2) }, 1, true, 9500],
  [
    'the same overload, after the host has stalled for 0.8 s',
    { output: (second) => gga(second / 2), arrival: (ms) => (ms > 15_000 ? Math.max(ms, 15_800) : ms) },
    1,
    true,
    9500,
  ],
];

for (const [name, stream, utilization, isSaturated, lagMs] of RESULTS) {
  test(`the result for ${name}`, () => {
    const { monitor } = listen(20, stream);
    assertNear(monitor.utilization, utilization, 0.05);
    assert.equal(monitor.isSaturated, isSaturated);
    assertNear(monitor.lagMs, lagMs, 100);
  });
}

test('when the timed sentence is switched off, the lag is measured by another after 25 s', () => {
  const { monitor } = listen(40, { demand: 1920, output: (second) => (second < 5 ? gga(second) : rmc(second / 2)) });
  assertNear(monitor.lagMs, 4500, 600);
});

test("where the buffer was full from the start, only the host's clock shows a fix to be fresh", () => {
  const at = (second) => ({ time: new Date(START_TIME + 1000 * second).toISOString() });
  const isLate = (bytes) =>
    [at(19), at(17), { time: null }].map((fix) => listen(20, { demand: 1920, bytes }).monitor.isLate(fix));
  assert.deepEqual(
    isLate(() => CAPACITY),
    [false, true, true],
  );
  assert.deepEqual(
    isLate((second) => (second < 5 ? 200 : CAPACITY)),
    [false, false, false],
  );
});
