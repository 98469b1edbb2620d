const assert = require('node:assert/strict');
const { test } = require('node:test');
const { tripsWith, watchWith } = require('../motion/drivers');
const { SCENES } = require('./version-1-scenes');
const recorded = require('./version-1.json');

/** Leaves out the fields that the driver adds, and the one that version 1 did not have. */
const asReleased = (event) =>
  Object.fromEntries(Object.entries(event).filter(([key]) => !['cause', 'sentAt', 'anchored'].includes(key)));

for (const [name, scene] of Object.entries(SCENES)) {
  test(`a state of version 1 carries on with the same results: ${name}`, () => {
    const { state, results } = recorded[name];
    const create = () => (scene.zones ? watchWith(scene.zones) : tripsWith());
    const [migrated, node] = [create(), create()];
    migrated.load(structuredClone(state));
    assert.equal(migrated.save().version, 2);
    node.load(migrated.save());

    const fixes = scene.journey();
    scene.before(fixes);
    fixes.take();
    scene.after(fixes);
    const last = node.feed(fixes, 'van').at(-1);
    if (scene.own) node.feed(fixes, 'car');
    const outputs = scene.zones ? { zones: last } : { odometer: last.odometer, files: node.files };
    assert.deepEqual({ events: node.events.map(asReleased), ...outputs }, results);
  });
}
