// Gives each special rule of Observer and Health a case that goes wrong without it.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseSentence } = require('../../dist/lib');
const { Health } = require('../../dist/lib/health/health');
const { Observer } = require('../../dist/lib/health/observer');
const { rquery, timeOfDayAt } = require('../support/nmea');
const { VirtualClock } = require('../support/virtual-clock');

const LIMITS = { firstFixMs: 120_000, holdOffMs: 3000, maxCorrectionAge: 30, replyLifeMs: 60_000 };
// These words are from real receivers, except that `pllOff` and `fixByRequest` have the named bits changed.
const STATUS = { fix: '001CF3F7', noFixYet: '001032F7', pllOff: '001CF3F3' };
const CONFIG = { usual: '402DA0E7', fixByRequest: '432DA0E7' };

/** Starts a connected receiver that has given 10 s of fixes, from 10:00:00. */
function start(quality = 'autonomous') {
  const clock = new VirtualClock();
  const observer = new Observer(10_000, clock);
  const health = new Health(LIMITS, { model: null, silence: observer.silence, positions: observer.positions }, 0);
  const receiver = {
    clock,
    observer,
    alarms: [],
    time: clock.date(),
    evaluate() {
      for (const { alarm, active } of health.evaluate(clock.now())) receiver.alarms.push((active ? '+' : '-') + alarm);
    },
    fixes(count, quality, { hostMs = 1000, receiverMs = 1000 } = {}) {
      for (let index = 0; index < count; index++) {
        clock.run(hostMs);
        const timeOfDay = timeOfDayAt((receiver.time += receiverMs));
        observer.recordData(clock.now());
        observer.addFix({ valid: quality !== 'none', quality, timeOfDay, doubts: [], satellites: [], speed: null });
      }
    },
    reply(status, config = CONFIG.usual) {
      observer.addSentence(parseSentence(rquery(status, config, '00000064')), clock.now());
    },
    verdictAfter(seconds) {
      return observer.silence.evaluate(clock.now(), clock.now() + seconds * 1000, false).verdict;
    },
  };
  observer.subscribe(health, receiver.evaluate);
  observer.setLink('connected');
  receiver.fixes(10, quality);
  return receiver;
}

test('waking just after midnight without a fix is not a restart', () => {
  const receiver = start();
  receiver.observer.setLink('asleep');
  receiver.time = Date.UTC(2024, 5, 16);
  receiver.observer.setLink('connected');
  receiver.fixes(1, 'none');
  assert.deepEqual(receiver.alarms, []);
});

for (const [link, isRestart] of Object.entries({ disconnected: true, released: false })) {
  test(`a status with no fix yet, after the link was ${link}, ${isRestart ? 'is' : 'is not'} a restart`, () => {
    const { observer, reply, fixes, alarms } = start();
    reply(STATUS.fix);
    observer.setLink(link);
    observer.setLink('connected');
    fixes(5, 'none');
    reply(STATUS.noFixYet);
    assert.equal(alarms.includes('+restarted'), isRestart, alarms.join());
  });
}

test('after a disconnection, power saving is assumed only until data arrives', () => {
  const { observer, reply, fixes, verdictAfter } = start();
  reply(STATUS.fix, CONFIG.fixByRequest);
  observer.setLink('disconnected');
  assert.equal(verdictAfter(60), 'asleep');
  observer.setLink('connected');
  fixes(1, 'autonomous');
  assert.equal(verdictAfter(60), 'overdue');
});

test("the hold-off runs out if the receiver's clock stops after a fast replay", () => {
  const { fixes, alarms } = start();
  fixes(100, 'autonomous', { hostMs: 10 });
  fixes(6, 'none', { receiverMs: 0 });
  assert.deepEqual(alarms, ['+no-fix']);
});

test('a last fix from before a commanded restart does not end the wait for the first fix', () => {
  const { observer, clock, fixes, alarms } = start();
  observer.restarts.expect(clock.now());
  // The first sentence after the gap shows the restart, and also completes the last epoch from before it.
  fixes(1, 'autonomous', { hostMs: 2000 });
  fixes(60, 'none');
  assert.deepEqual(alarms, []);
});

test('rtk-lost ends when RTK returns after a reconnection, and not before', () => {
  const { observer, fixes, alarms } = start('rtk-fixed');
  fixes(5, 'autonomous');
  observer.setLink('disconnected');
  observer.setLink('connected');
  fixes(5, 'rtk-float');
  assert.deepEqual(alarms, ['+rtk-lost']);
  fixes(1, 'rtk-fixed');
  assert.deepEqual(alarms, ['+rtk-lost', '-rtk-lost']);
});

for (const [reason, expected] of Object.entries({ checksum: ['+line-errors'], field: [] })) {
  test(`rejects with the reason "${reason}" ${expected.length > 0 ? 'are' : 'are not'} line errors`, () => {
    const { observer, fixes, alarms } = start();
    for (let count = 0; count < 20; count++) observer.addReject({ reason });
    fixes(5, 'autonomous');
    assert.deepEqual(alarms, expected);
  });
}

test('with power saving, the RF status counts only if the receiver stays awake after it', () => {
  const { reply, fixes, alarms } = start();
  reply(STATUS.pllOff, CONFIG.fixByRequest);
  assert.deepEqual(alarms, []);
  fixes(2, 'autonomous');
  assert.deepEqual(alarms, ['+pll']);
});

test('the RF status does not count just after a restart', () => {
  const { observer, clock, reply, fixes, alarms } = start();
  observer.restarts.expect(clock.now());
  reply(STATUS.pllOff);
  assert.deepEqual(alarms, []);
  fixes(2, 'autonomous');
  reply(STATUS.pllOff);
  assert.deepEqual(alarms, ['+pll']);
});

test('a second sign of a commanded restart, 10 s after the first, raises no alarm', () => {
  const { observer, clock, reply, fixes, alarms } = start();
  observer.restarts.expect(clock.now());
  fixes(1, 'autonomous', { hostMs: 2000 });
  reply(STATUS.fix);
  fixes(10, 'autonomous');
  reply(STATUS.noFixYet);
  assert.deepEqual(alarms, []);
});

test('with power saving, silence after a restart command is not sleep', () => {
  const { observer, clock, reply, verdictAfter } = start();
  reply(STATUS.fix, CONFIG.fixByRequest);
  assert.equal(verdictAfter(5), 'asleep');
  observer.restarts.expect(clock.now());
  assert.equal(verdictAfter(5), 'usual');
});

for (const [seconds, isRestart] of [
  [1, false],
  [2, true],
]) {
  test(`a status with no fix yet, ${seconds} s after the first fix, ${isRestart ? 'is' : 'is not'} a restart`, () => {
    const { reply, fixes, alarms } = start();
    reply(STATUS.noFixYet);
    fixes(5, 'none');
    reply(STATUS.fix);
    fixes(seconds, 'none');
    reply(STATUS.noFixYet);
    assert.equal(alarms.includes('+restarted'), isRestart, alarms.join());
  });
}

for (const [wasSaturated, expected] of [
  [true, []],
  [false, ['line-errors']],
]) {
  test(`truncated sentences just after a sleep, on a line that was ${wasSaturated ? '' : 'not '}saturated`, () => {
    const load = { isSaturated: wasSaturated, overloadedSince: null };
    const health = new Health(
      LIMITS,
      { model: null, silence: { maySleep: true }, positions: { freshnessAt: () => 'fresh' }, connection: { load } },
      0,
    );
    const alarms = [];
    for (let second = 0; second < 50; second++) {
      health.setLink(second > 0 && second < 40 ? 'asleep' : 'connected', null, second * 1000);
      if (second === 41) for (let count = 0; count < 8; count++) health.addReject({ reason: 'checksum' });
      alarms.push(...health.evaluate(second * 1000).map(({ alarm }) => alarm));
      load.isSaturated = false;
    }
    assert.deepEqual(alarms, expected);
  });
}
