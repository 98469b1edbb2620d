const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Backoff } = require('../../dist/lib/util/backoff');

const times = (count, limits) => Array(count).fill(limits);

// Each event is a failure, given as its [minimum, maximum] delay, or a reset.
const CASES = [
  ['the delay doubles up to the maximum', undefined, times(7, [250, 5000]), [250, 500, 1000, 2000, 4000, 5000, 5000]],
  ['another factor is used', 4, times(4, [5, 100]), [5, 20, 80, 100]],
  ['a reset returns to the minimum', 2, [...times(3, [10, 60]), 'reset', ...times(2, [10, 60])], [10, 20, 40, 10, 20]],
  ['a higher minimum takes effect at once', 4, [[5, 3600], ...times(2, [240, 3600])], [5, 240, 960]],
  ['a lower maximum takes effect at once', 2, [...times(3, [10, 300]), [10, 30]], [10, 20, 40, 30]],
  ['the maximum wins over the minimum', 2, [[250, 100]], [100]],
];

for (const [name, factor, events, expected] of CASES) {
  test(name, () => {
    const backoff = new Backoff(factor);
    const delays = [];
    for (const event of events) {
      if (event === 'reset') backoff.reset();
      else delays.push(backoff.next(...event));
    }
    assert.deepEqual(delays, expected);
  });
}
