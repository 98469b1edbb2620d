// Measures the CPU time and memory of the logic behind geos-track and geos-zone, without Node-RED.
const { tripsWith, watchWith } = require('../test/motion/drivers');
const { HOME, START } = require('../test/motion/journey');
const { liveBytes } = require('../test/support/memory');
const { cpuSeconds, rates, ROUNDS } = require('./cpu');
const { geofence } = require('./geofence');
const { median, number, printTable } = require('./report');
const { laps, polygons } = require('./zones');

function motion() {
  const [fixes, hundred, thousand] = [laps(50_000), polygons(100, 12), polygons(1000, 100)];
  const rows = rates([
    ['geos-track, at 1 Hz', fixes, () => tripsWith().add],
    ['geos-track, at 10 Hz', laps(5000, 0.1), () => tripsWith().add],
    ['geos-zone, one circle', fixes, () => watchWith([{ name: 'home', ...HOME, radius: 990 }]).add],
    ['geos-zone, 100 polygons of 12 vertices', fixes, () => watchWith(hundred).add],
    ['geos-zone, 1,000 polygons of 100 vertices', fixes.slice(0, 10_000), () => watchWith(thousand).add],
  ]);
  printTable('A drive through lib/motion, from payload to result', ['Work', 'Fixes a second'], rows);
}

function motionMemory() {
  const measureMemory = (run) => {
    const before = liveBytes();
    const kept = run();
    return [(liveBytes() - before) / 1e6, JSON.stringify(kept.snapshot()).length / 1e6].map((megabytes) =>
      number(megabytes, 1),
    );
  };
  const [lap, short, zones] = [laps(400, 0.1), laps(20), polygons(1000, 100)];
  const week = () => {
    const { add, registry } = tripsWith();
    for (let step = 0; step < 7 * 864_000; step++) add({ ...lap[step % lap.length], time: START + step * 100 });
    return registry;
  };
  const fleet = ({ feed, events, registry }) => {
    for (let topic = 0; topic < 10_000; topic++) {
      feed(short, `truck-${topic}`);
      events.length = 0;
    }
    return registry;
  };
  printTable(
    'Trips and zones at their limits',
    ['State', 'Memory, MB', 'As JSON, MB'],
    [
      ['A trip of a week at 10 Hz, all bends', ...measureMemory(week)],
      ['10,000 topics on a trip', ...measureMemory(() => fleet(tripsWith()))],
      ['10,000 topics, 1,000 zones, 100,000 vertices', ...measureMemory(() => fleet(watchWith(zones)))],
    ],
  );
}

function ownZones() {
  const rows = [500, 5000].map((topics) => {
    const run = () => {
      const { registry } = watchWith([]);
      for (let topic = 0; topic < topics; topic++)
        registry.setZones(`truck-${topic}`, [{ name: 'job', ...HOME, radius: 100 }]);
    };
    return [number(topics), number(1000 * median(Array.from({ length: ROUNDS }, () => cpuSeconds(run))))];
  });
  printTable('Giving each topic its own zone', ['Topics', 'CPU, ms'], rows);
}

module.exports = { motion, motionMemory, ownZones, geofence };
