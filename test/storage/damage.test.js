// Damages each value of each stored state in each of several ways. The state must be refused when it is loaded, or
// must carry on without an exception and with results that are numbers.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { fromStored } = require('../../dist/lib/storage/stored-state');
const { tripsWith, watchWith } = require('../motion/drivers');
const { START } = require('../motion/journey');
const { SCENES } = require('./version-1-scenes');
const recorded = require('./version-1.json');

const WRONG_VALUES = [undefined, null, 'x', '', 0, -1, 9e15, 1e300, true, [], {}];

function* pathsIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return;
  // The entries of a long list are all alike.
  for (const key of Object.keys(value).slice(0, Array.isArray(value) ? 3 : Infinity)) {
    yield [...path, key];
    yield* pathsIn(value[key], [...path, key]);
  }
}

function damaged(text, path, value) {
  const state = JSON.parse(text);
  path.slice(0, -1).reduce((parent, key) => parent[key], state)[path.at(-1)] = value;
  return JSON.parse(JSON.stringify(state));
}

/** Returns every tenth position after the restart, which is enough to pass through each phase. */
function fixesAfter(scene) {
  const fixes = scene.journey();
  scene.before(fixes);
  fixes.take();
  scene.after(fixes);
  return fixes.take().filter((_, at) => at < 3 || at % 10 === 0);
}

for (const [name, scene] of Object.entries(SCENES)) {
  const create = () => (scene.zones ? watchWith(scene.zones) : tripsWith());
  const { format, load, save } = create();
  load(structuredClone(recorded[name].state));

  for (const state of [recorded[name].state, save()]) {
    test(`damage to a state of version ${state.version} is refused or harmless: ${name}`, () => {
      const [text, fixes] = [JSON.stringify(state), fixesAfter(scene)];
      const counts = { refused: 0, loaded: 0 };
      for (const path of pathsIn(state)) {
        for (const value of WRONG_VALUES) {
          let snapshot;
          try {
            snapshot = fromStored(format, damaged(text, path, value));
          } catch {
            counts.refused++;
            continue;
          }
          counts.loaded++;
          const label = `${path.join('.')} = ${JSON.stringify(value)}`;
          const node = create();
          const results = [];
          assert.doesNotThrow(() => {
            node.registry.restore(snapshot);
            results.push(node.feed(fixes, 'van'));
            node.wait(86_400);
          }, label);
          const shown = JSON.stringify([results, node.events, node.files], (_, each) =>
            typeof each === 'number' ? String(each) : each,
          );
          assert.doesNotMatch(shown, /NaN|Infinity|undefined/, label);
        }
      }
      assert.ok(counts.refused > 100 && counts.loaded > 10, JSON.stringify(counts));
    });
  }
}

test('every state that the nodes can reach passes the check, so that a good one is never quarantined', () => {
  const oneOf = fc.constantFrom;
  const report = fc.record({
    lat: oneOf(0.001, 0.0011, 0.002, 0.1, -90, 90),
    lon: oneOf(0, 179.9999, -179.9999, 180, -180),
    speed: oneOf(null, 0, 1, 30, 1e5),
    alt: oneOf(null, -1e5, 1e8),
    horizontalError: oneOf(null, 1e-300, 5, 5, 900, 1e8),
    doubts: oneOf([], [], [], ['jump']),
    stepMs: oneOf(0, 1, 1000, 1000, 1000, 61_000, 9e7, -1000, -9e7, 1e14),
    waitMs: oneOf(0, 1000, 61_000, 9e7),
    timeKey: oneOf('time', 'time', 'time', 'timeOfDay', 'none'),
  });
  const check = (reports) => {
    const nodes = [tripsWith(), watchWith([{ name: 'pole', lat: 90, lon: 0, radius: 900 }], { passes: true })];
    let [date, arrival] = [START, START];
    for (const { stepMs, waitMs, timeKey, ...fields } of reports) {
      date = Math.min(date + stepMs, 2e14);
      const time = new Date(date).toISOString();
      const payload = {
        ...fields,
        [timeKey]: timeKey === 'time' ? time : time.slice(11),
        arrival: (arrival += waitMs),
      };
      for (const node of nodes) {
        node.add(payload);
        fromStored(node.format, node.save());
      }
    }
  };
  const { GEOS_FUZZ_SEED: seed = 1, GEOS_FUZZ_RUNS: runs = 200 } = process.env;
  fc.assert(fc.property(fc.array(report, { maxLength: 40, size: 'max' }), check), {
    seed: Number(seed),
    numRuns: Number(runs),
  });
});
