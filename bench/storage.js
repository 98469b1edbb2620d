// Measures what `persist` writes, with real files and virtual time. The byte counts come from Linux's /proc/self/io.
const { readFileSync } = require('node:fs');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const { parseZones } = require('../dist/lib/motion/zones');
const { tripsWith, watchWith } = require('../test/motion/drivers');
const { HOME, START } = require('../test/motion/journey');
const { withFiles } = require('../test/storage/with-files');
const { scratchFolder } = require('../test/support/scratch');
const { number, printTable } = require('./report');
const { laps, polygons } = require('./zones');

const DAY_S = 86_400;

/** Returns the megabytes that a task passes to the system, and those of the whole pages that this sends to the disk. */
async function megabytesWritten(task) {
  const read = () =>
    ['wchar', 'write_bytes'].map(
      (key) => RegExp(`^${key}: (\\d+)`, 'm').exec(readFileSync('/proc/self/io', 'utf8'))[1],
    );
  const before = read();
  await task();
  return read().map((bytes, at) => number((bytes - before[at]) / 1e6, 1));
}

async function writes() {
  const trips = await withFiles(tripsWith(), scratchFolder());
  const lap = laps(400);
  let second = 0;
  const parked = () => ({ ...HOME, speed: 0, time: START + second * 1000 });
  const day = async (fixOf) => {
    for (const end = second + DAY_S; second < end; second++) {
      trips.add({ ...fixOf(), time: START + second * 1000 }, 'van');
      if (second % 600 === 0) for (let topic = 1; topic < 1000; topic++) trips.add(parked(), `truck-${topic}`);
      await trips.pass(1);
    }
  };
  await day(parked);
  const rows = [['All parked', ...(await megabytesWritten(() => day(parked)))]];
  const days = [];
  for (let count = 0; count < 30; count++) days.push(await megabytesWritten(() => day(() => lap[second % lap.length])));
  const [worst] = days.toSorted((a, b) => b[0] - a[0]);
  rows.push(['One moving, day 1 of its trip', ...days[0]], ['Day 30', ...days[29]], ['The worst day', ...worst]);
  printTable('A day of 1,000 topics with persist', ['Topics', 'Written, MB', 'In whole pages, MB'], rows);
}

async function timed(task) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await sleep(5);
  const start = performance.now();
  const result = await task();
  const seconds = (performance.now() - start) / 1000;
  await sleep(5);
  delay.disable();
  return { result, seconds: number(seconds, 1), longestHold: number(delay.max / 1e6, 1) };
}

async function fleetSave(name, create, prepare) {
  const path = scratchFolder();
  const node = await withFiles(create(), path);
  const fixes = laps(20);
  prepare?.(node.registry);
  for (let topic = 0; topic < 10_000; topic++) node.feed(fixes, `truck-${topic}`);
  global.gc();
  const save = await timed(() => node.pass(30));
  const load = await timed(() => withFiles(create(), path));
  if (load.result.registry.devices.size !== 10_000) throw new Error('Some topics were not saved');
  return [name, save.seconds, save.longestHold, load.seconds];
}

async function fleetSaves() {
  const zones = parseZones(polygons(1000, 100));
  printTable(
    'Saving and loading 10,000 topics',
    ['State', 'Save, s', 'Longest hold of the event loop, ms', 'Load, s'],
    [
      await fleetSave('All on a trip', tripsWith),
      await fleetSave(
        '100,000 vertices set by message',
        () => watchWith([], { initialEvents: 'inside' }),
        (registry) => registry.setZones(null, zones),
      ),
    ],
  );
}

module.exports = { writes, fleetSaves };
