const { median, number } = require('./report');

const ROUNDS = 5;

function cpuSeconds(run) {
  const before = process.cpuUsage();
  run();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Returns each case's fixes per second. The cases alternate, after one warm-up round. */
function rates(cases) {
  const rounds = Array.from({ length: ROUNDS + 1 }, () =>
    cases.map(([, fixes, prepare]) => {
      const add = prepare();
      return fixes.length / cpuSeconds(() => fixes.forEach((fix) => add(fix)));
    }),
  );
  return cases.map(([name], index) => [name, number(median(rounds.slice(1).map((round) => round[index])))]);
}

module.exports = { ROUNDS, cpuSeconds, rates };
