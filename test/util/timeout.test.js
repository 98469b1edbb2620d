const assert = require('node:assert/strict');
const { test } = require('node:test');
const { finishesWithin, withTimeout } = require('../../dist/lib/util/timeout');
const { VirtualClock } = require('../support/virtual-clock');

const fail = (message) => () => {
  throw new Error(message);
};
const orFallback = (clock, work) => withTimeout(clock, 100, work, () => 'fallback');
const orError = (clock, work) => withTimeout(clock, 100, work, fail('timed out'));
const inTime = (clock, work) => finishesWithin(clock, 100, work);

// Each row has a name, a call, when and how the work ends, and when and how the call must end.
const CASES = [
  ['work that ends in time gives its result', orError, 99, () => 'done', [99, 'done']],
  ['work that fails in time gives its error', orFallback, 40, fail('broken'), [40, 'error: broken']],
  ['slow work gives the fallback', orFallback, 101, () => 'done', [100, 'fallback']],
  ['slow work gives the timeout error', orError, 101, () => 'done', [100, 'error: timed out']],
  ['a failure after the timeout is not an unhandled rejection', orFallback, 500, fail('broken'), [100, 'fallback']],
  ['finishesWithin is true for work that ends in time', inTime, 99, () => false, [99, true]],
  ['finishesWithin is false for slow work', inTime, 101, () => true, [100, false]],
  ['finishesWithin passes an error on', inTime, 40, fail('broken'), [40, 'error: broken']],
];

for (const [name, call, workMs, finish, expected] of CASES) {
  test(name, async () => {
    const clock = new VirtualClock();
    const work = new Promise((resolve) => clock.after(workMs, resolve)).then(finish);
    const outcome = call(clock, work)
      .catch(({ message }) => `error: ${message}`)
      .then((result) => [clock.now(), result]);
    await clock.advance(workMs);
    assert.equal(clock.pending, 0, 'the timer was left running');
    assert.deepEqual(await outcome, expected);
  });
}
