// Measures the CPU time and memory of the logic behind geos-format, without Node-RED.
const { FORMAT_NAMES } = require('../dist/lib/formats');
const { formatterWith, VAN } = require('../test/formats/driver');
const { liveBytes } = require('../test/support/memory');
const { rates } = require('./cpu');
const { number, printTable } = require('./report');
const { laps } = require('./zones');

/** Modbus writes by the clock, so each of its positions is followed by a block. */
function prepare(format) {
  const { add, formatter } = formatterWith({ format });
  return format === 'modbus' ? (fix) => add(fix) && formatter.tick() : add;
}

function megabytesAtLimit(format) {
  const before = liveBytes();
  const { add, formatter } = formatterWith({ format });
  for (let topic = 0; topic < 20_000; topic++) add(VAN, `truck-${topic}`);
  const bytes = liveBytes() - before;
  return [number(formatter.size), number(bytes / 1e6, 1)];
}

module.exports = function formats() {
  const fixes = laps(50_000).map((fix) => ({ ...VAN, ...fix }));
  const rows = rates(FORMAT_NAMES.map((format) => [format, fixes, () => prepare(format)]));
  printTable(
    'A drive through lib/formats, from payload to message, and the state after 20,000 topics',
    ['Format', 'Positions a second', 'Topics kept', 'Memory, MB'],
    rows.map((row) => [...row, ...megabytesAtLimit(row[0])]),
  );
};
