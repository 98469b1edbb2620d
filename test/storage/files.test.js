// Opening a folder a second time without closing the first store shows what a crash would leave.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { basename, join } = require('node:path');
const { test } = require('node:test');
const { folderOf } = require('../../dist/lib/storage/state-folder');
const { isMemoryStore } = require('../../dist/nodes/motion/context-store');
const { tripsWith, watchWith } = require('../motion/drivers');
const { HOME, journey, moved } = require('../motion/journey');
const { assertMatches, assertNear } = require('../support/match');
const { scratchFolder } = require('../support/scratch');
const { withFiles } = require('./with-files');

const openTrips = (path) => withFiles(tripsWith(), path);
const openZones = (path, zones = []) => withFiles(watchWith(zones), path);
const odometers = ({ registry }) =>
  Object.fromEntries(registry.snapshot().topics.map(([topic, { millimetres }]) => [topic, millimetres / 1000]));
const fileLike = (path, pattern) =>
  join(
    path,
    fs.readdirSync(path).find((file) => pattern.test(file)),
  );
/** A record is replaced by a new file, so its inode and time show each write. */
const listing = (path) =>
  fs
    .readdirSync(path)
    .map((file) => [file, fs.statSync(join(path, file), { bigint: true })])
    .map(([file, { ino, mtimeNs }]) => `${file} ${ino} ${mtimeNs}`);

/** Every position of a zigzag is kept in the track, so 100 of them make a chunk. */
function zigzag(van, seconds) {
  for (let second = 0; second < seconds; second++) van.go(1, 10, second % 2 ? 45 : -45);
  return van.take();
}

async function folderWithOpenTrip() {
  const path = scratchFolder();
  const van = journey().stay(40);
  const trips = await openTrips(path);
  trips.registry.setOdometer('car', 777);
  await trips.play(zigzag(van, 350));
  await trips.store.close();
  return { path, van, trips };
}

test('a set odometer, a finished trip and a reset are on disk within a second, and travel within 30 s', async () => {
  const path = scratchFolder();
  const trips = await openTrips(path);
  const van = journey().stay(40);
  trips.registry.setOdometer('van', 5000);
  await trips.pass(0.5);
  assert.deepEqual(odometers(await openTrips(path)), { van: 5000 });
  for (let driven = 100; driven <= 1000; driven += 100) {
    await trips.play(van.go(10, 10).take());
    assert.ok(odometers(await openTrips(path)).van >= 5000 + driven - 300);
  }
  trips.registry.flush('van');
  await trips.pass(0.5);
  const after = await openTrips(path);
  assert.deepEqual([odometers(after), after.registry.devices.all()[0].trip], [{ van: 6000 }, null]);
  trips.registry.reset('van');
  await trips.pass(0.5);
  assert.deepEqual(fs.readdirSync(path), []);
});

test('nothing is written at rest, even if a flow repeats its control messages, and a move writes one topic', async () => {
  const [tripPath, zonePath] = [scratchFolder(), scratchFolder()];
  const [trips, watch] = [await openTrips(tripPath), await openZones(zonePath)];
  const van = journey();
  const stay = async (seconds) => {
    for (const fix of van.stay(seconds).take()) {
      trips.registry.setOdometer('van', 10);
      watch.registry.setZones('van', [{ name: 'home', ...HOME, radius: 100 }]);
      watch.registry.raiseAnchor(null);
      for (const node of [trips, watch]) await node.play([fix]);
      trips.add(fix, 'car');
    }
  };
  await stay(60);
  const before = [listing(tripPath), listing(zonePath)];
  await stay(3600);
  assert.deepEqual([listing(tripPath), listing(zonePath)], before);
  await trips.play(van.go(60, 10).take());
  assertMatches(
    listing(tripPath).filter((line) => !before[0].includes(line)),
    [/^van_/],
  );
});

test('a long trip appends its points, and gives the same file after any number of restarts', async () => {
  const path = scratchFolder();
  const [van, uninterrupted] = [journey().stay(40), tripsWith()];
  let trips;
  for (let part = 0; part < 6; part++) {
    trips = await openTrips(path);
    const fixes = zigzag(van, 430);
    uninterrupted.feed(fixes, 'van');
    await trips.play(fixes);
    await trips.store.close();
    assert.ok(fs.statSync(fileLike(path, /^van.*json$/)).size < 5000);
    // A power cut during an append leaves the start of a line.
    fs.appendFileSync(fileLike(path, /track$/), '1000,63');
  }
  trips = await openTrips(path);
  for (const { registry } of [trips, uninterrupted]) registry.flush(null);
  assert.deepEqual([trips.files, trips.reports], [uninterrupted.files, []]);
  assert.ok(trips.files[0].text.split('<trkpt').length > 2500);
  await trips.pass(1);
  assertMatches(fs.readdirSync(path), [/^van_\w+\.json$/]);
});

test('a new trip that starts between two saves gets a track file of its own', async () => {
  const { path, van } = await folderWithOpenTrip();
  const trips = await openTrips(path);
  trips.registry.flush('van');
  trips.feed(zigzag(van, 250), 'van');
  await trips.pass(1);
  const after = await openTrips(path);
  for (const { registry } of [trips, after]) registry.flush('van');
  assert.deepEqual(after.files, trips.files.slice(1));
  assert.equal(fs.readdirSync(path).filter((file) => file.endsWith('.track')).length, 1);
});

const DAMAGE = {
  empty: () => '',
  truncated: (text) => text.slice(0, text.length / 2),
  zeroed: (text) => '\0'.repeat(text.length),
  'changed in one digit': (text) => text.replace(/(?<=metres":|;1000,)\d/, (digit) => (digit % 9) + 1),
};

for (const [name, damage] of Object.entries(DAMAGE)) {
  test(`a record that is ${name} is quarantined, and costs only its topic`, async () => {
    const { path } = await folderWithOpenTrip();
    const file = fileLike(path, /^van.*json$/);
    const damaged = damage(fs.readFileSync(file, 'utf8'));
    fs.writeFileSync(file, damaged);
    const trips = await openTrips(path);
    assert.deepEqual([odometers(trips), trips.reports], [{ car: 777 }, [{ file, kind: 'record' }]]);
    assert.equal(fs.readFileSync(fileLike(path, /json\.damaged-/), 'utf8'), damaged);
    assert.deepEqual((await openTrips(path)).reports, []);
  });

  test(`a track that is ${name} costs only the trip's file`, async () => {
    const { path, van } = await folderWithOpenTrip();
    const file = fileLike(path, /track$/);
    fs.writeFileSync(file, damage(fs.readFileSync(file, 'utf8')));
    assert.deepEqual((await openTrips(path)).reports, [{ file, kind: 'track' }]);
    const trips = await openTrips(path);
    await trips.play(van.go(50, 10).stay(200).take());
    assertNear(trips.events[0].trip.distance, 4000, 1);
    assert.deepEqual([trips.files, trips.reports], [[], []]);
  });
}

test('a record still loads after a program has reformatted it, and other files are left alone', async () => {
  const { path } = await folderWithOpenTrip();
  const file = fileLike(path, /^car/);
  fs.writeFileSync(file, JSON.stringify(JSON.parse(fs.readFileSync(file)), null, 2).replaceAll('\n', '\r\n'));
  for (const other of ['.DS_Store', 'notes.txt', `${basename(file)}.tmp`]) fs.writeFileSync(join(path, other), 'x');
  const trips = await openTrips(path);
  assert.deepEqual([odometers(trips).car, trips.reports], [777, []]);
  assert.deepEqual(
    fs.readdirSync(path).filter((each) => !/^(van|car).*(json|track)$/.test(each)),
    ['.DS_Store', 'notes.txt'],
  );
});

test('a record that was not read is never overwritten', async () => {
  const path = scratchFolder();
  const [late, early] = [await openTrips(path), await openTrips(path)];
  for (const [trips, metres] of [
    [early, 123_456],
    [late, 1],
  ]) {
    trips.registry.setOdometer('van', metres);
    await trips.pass(1);
  }
  assert.match(fs.readFileSync(fileLike(path, /damaged/), 'utf8'), /"millimetres":123456000/);
});

test('without the shared record, topics keep their anchors and a new zone gives no crossing', async () => {
  const path = scratchFolder();
  const boat = journey().stay(40);
  const watch = await openZones(path);
  watch.registry.setZones(null, [{ name: 'far', ...moved(HOME, 5000), radius: 100 }]);
  await watch.play(boat.take());
  watch.anchor('van', 60);
  await watch.pass(1);
  fs.writeFileSync(join(path, 'node.json'), '');
  const after = await openZones(path);
  after.registry.setZones(null, [{ name: 'bay', ...HOME, radius: 900 }]);
  await after.play(boat.stay(10).go(100, 1).take());
  assertMatches(after.events, [
    { event: 'inside', zone: 'bay' },
    { event: 'leave', zone: 'anchor' },
  ]);
});

test('a renamed topic keeps its old file until the new one can be written', async () => {
  const path = scratchFolder();
  const trips = await openTrips(path);
  trips.registry.setOdometer('new', 1);
  await trips.pass(1);
  const obstacle = `${fileLike(path, /^new/)}.tmp`;
  trips.registry.reset('new');
  trips.registry.devices.bindReceiver('old', 'rx');
  trips.registry.setOdometer('old', 900);
  await trips.pass(1);
  fs.mkdirSync(obstacle);
  trips.registry.devices.bindReceiver('new', 'rx');
  await trips.pass(60);
  assert.deepEqual(
    [odometers(await openTrips(path)), trips.store.isFailing, trips.reports],
    [{ old: 900 }, true, [{ code: 'EISDIR' }]],
  );
  fs.rmdirSync(obstacle);
  await trips.pass(10);
  assert.deepEqual([odometers(await openTrips(path)), trips.store.isFailing], [{ new: 900 }, false]);
});

test('any topic gets a file of its own inside the folder, even where letter case is ignored', async () => {
  const topics = [
    '',
    'node',
    '..',
    '../../x',
    'van/1',
    'van.1',
    'VAN.1',
    'Дом',
    'Дым',
    'CON',
    '__proto__',
    'a\n\0',
    '\ud800',
    '\ud801',
    'x'.repeat(999),
  ];
  const path = scratchFolder();
  const trips = await openTrips(path);
  topics.forEach((topic, at) => trips.registry.setOdometer(topic, at + 1));
  await trips.store.close();
  assert.deepEqual(odometers(await openTrips(path)), Object.fromEntries(topics.map((topic, at) => [topic, at + 1])));
  assert.equal(new Set(fs.readdirSync(path).map((file) => file.toLowerCase())).size, topics.length);
});

test("a node's folder is named by its id, and stays inside the user directory", () => {
  assert.equal(folderOf('/home', '3f1a.b2-77'), join('/home/geos-state/3f1a.b2-77'));
  for (const id of ['..', '../x', 'a/b', 'A', '']) assert.match(folderOf('/home', id), /^.home.geos-state.\w+$/);
});

test('which context stores are only in memory', () => {
  const [memory, file] = [{ module: 'memory' }, { module: 'localfilesystem' }];
  for (const [settings, name, expected] of [
    [undefined, '', true],
    [undefined, 'file', true],
    [{ default: file }, '', false],
    [{ file, memory }, '', false],
    [{ file, memory }, 'memory', true],
    [{ default: 'ram', file, ram: memory }, '', true],
    [{ default: 'ram', file, ram: memory }, 'unknown', true],
    [{ default: memory, redis: { module: () => null } }, 'redis', false],
  ])
    assert.equal(isMemoryStore(settings, name), expected, JSON.stringify([settings, name]));
});
