// Connects a driver of lib/motion to real files, on a virtual clock.
const { FileStore } = require('../../dist/lib/storage/file-store');
const { StateFolder } = require('../../dist/lib/storage/state-folder');
const { VirtualClock } = require('../support/virtual-clock');

/** Loads the driver's state from the folder. `reports` gets each damaged file and each failure to write. */
async function withFiles(driver, path) {
  const clock = new VirtualClock();
  const reports = [];
  const folder = new StateFolder(path, driver.format, {
    date: clock.date,
    onDamaged: (file, kind) => reports.push({ file, kind }),
  });
  const store = new FileStore(folder, driver.registry, clock, ({ code }) => reports.push({ code }));
  driver.registry.restore(await folder.read());
  driver.onChanged((topic, change) => store.changed(topic, change));

  /** Lets time pass, and waits for the saves that it starts. */
  const pass = async (seconds) => {
    const limit = clock.now() + seconds * 1000;
    while (clock.step(limit)) await store.saving;
  };
  /** Gives one payload each second. */
  const play = async (payloads, topic = 'van') => {
    for (const payload of payloads) {
      driver.add(payload, topic);
      await pass(1);
    }
  };
  return { ...driver, store, reports, pass, play };
}

module.exports = { withFiles };
