// Tests that no node is green, or blank, while nothing or something wrong reaches the flow.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { gga, line, rmc } = require('../support/nmea');
const { SCHEDULES, startScenario } = require('../support/scenario');
const { epochs, OPEN_SKY } = require('../trust/epochs');

/** Returns a node's status as its colour and its key or text. */
function shown(flow, id) {
  const { fill, text } = flow.statuses.findLast((each) => each.id === id);
  return `${fill} ${text.replace(/^(status|simulated)\./, '')}`;
}

async function startDecoding(t, properties) {
  const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode', ...properties }], { virtual: true });
  /** Sends one message each second, and returns the status after the last. */
  const feed = async (count, write, topic = 'van') => {
    for (let at = 0; at < count; at++) {
      await flow.ask('d', { payload: write(at), topic });
      await flow.pass(1);
    }
    return shown(flow, 'd');
  };
  return { flow, feed };
}

test('with GGA and RMC off, the cause is named within 3 s', async (t) => {
  const { flow, outcomes, alarms, alarmText } = await startScenario(t);
  await flow.pass(10);
  await outcomes(['GGAOFF', 'RMCOFF']);
  await flow.pass(3);
  for (const id of ['in', 's']) assert.equal(shown(flow, id), 'yellow alarm.no-position-output');
  assert.match(alarmText('no-position-output'), /none of its sentences holds a position/);
  assertMatches(flow.payloads('s').at(-1), { fix: null, alarms: ['no-position-output'] });
  await outcomes('RMC ON');
  await flow.pass(2);
  assert.deepEqual(
    [shown(flow, 'in'), alarms()],
    ['green quality.autonomous', ['+no-position-output', '-no-position-output']],
  );
});

test('a receiver that saves power with GGA and RMC off raises the alarm too', async (t) => {
  const { flow, alarms } = await startScenario(t, {
    settings: { powerSave: true, sentences: { GGA: 'off', RMC: 'off' } },
  });
  await flow.pass(120);
  assert.deepEqual(alarms(), ['+no-position-output']);
});

test('a flow that wants no positions gets no alarm and no warning without them', async (t) => {
  const { flow, simulator } = await startSimulated(t, [
    { id: 'in', type: 'geos-in', output: 'sentence', types: ['GSV'] },
    { id: 's', type: 'geos-status' },
  ]);
  Object.assign(simulator.settings, { sentences: { ...SCHEDULES.nothing, GSV: '1s' } });
  await flow.pass(60);
  assert.deepEqual([shown(flow, 'in'), flow.payloads('s', 1)], ['green connected', []]);
});

test('a position every 20 s between other sentences stays green', async (t) => {
  const { flow, alarms } = await startScenario(t, { settings: { sentences: { ...SCHEDULES.every20s, GSV: '1s' } } });
  await flow.pass(45);
  flow.statuses.length = 0;
  await flow.pass(300);
  assert.deepEqual([flow.statuses.filter(({ fill }) => fill !== 'green'), alarms()], [[], []]);
});

test('a silent receiver has an old position, and only the alarm no-data', async (t) => {
  const { flow, simulator, alarms } = await startScenario(t);
  await flow.pass(10);
  simulator.powerOff();
  await flow.pass(3.5);
  assert.equal(shown(flow, 'in'), 'yellow oldPosition');
  await flow.pass(60);
  assert.deepEqual(alarms(), ['+no-data']);
});

test('geos-in says when its own options keep everything back', async (t) => {
  const nodes = [
    { id: 'moved', type: 'geos-in', minDistance: 50 },
    { id: 'zda', type: 'geos-in', output: 'raw', types: ['ZDA'] },
    { id: 'gga', type: 'geos-in', output: 'raw', types: ['GGA'] },
  ];
  const { flow, simulator } = await startSimulated(t, nodes, { simRoute: 'parked' });
  await flow.pass(10);
  const all = () => nodes.map(({ id }) => shown(flow, id));
  assert.deepEqual(all(), ['blue notMoved', 'blue noSuchType', 'green quality.autonomous']);
  Object.assign(simulator.settings, { sentences: { ...SCHEDULES.brief, GGA: 'off', ZDA: '1s' } });
  await flow.pass(30);
  assert.deepEqual(all(), ['blue notMoved', 'green quality.autonomous', 'blue noSuchType']);
});

test('a position that is settling shows its error and the limit, and only a settled one blames the sky', async (t) => {
  const { flow } = await startSimulated(t, [{ id: 'in', type: 'geos-in', maxError: 10 }]);
  await flow.pass(15);
  assert.match(shown(flow, 'in'), /^yellow settling: [56]\d > 10 m$/);
  assertMatches(flow.logged('warn'), [/while they settle.* 5\d\.\d+ m is over the limit of 10 m.* about 1\d\.\d+ m/]);
  await flow.pass(60);
  assert.equal(shown(flow, 'in'), 'yellow held.error');
  assertMatches(flow.logged('warn'), [/settle/, /clear view of the sky/]);
});

test('positions of unknown error pass the limit, with a status and one warning', async (t) => {
  const { flow, feed } = await startDecoding(t, { maxError: 1 });
  assert.equal(await feed(30, rmc), 'yellow errorUnknown');
  assert.equal(flow.payloads('d').length, 30);
  assertMatches(flow.logged('warn'), [/limit of 1 m .* unchecked/]);
});

// Each row has the node's properties, what comes each second, and the status then and after the input has stopped.
const DECODED = {
  positions: [{}, gga, 'green decoding', 'grey noInput'],
  'no fix': [{}, (at) => gga(at, { quality: 0 }), 'yellow quality.none', 'yellow quality.none'],
  'no position sentence': [{}, () => OPEN_SKY, 'yellow noPosition', 'yellow noPosition'],
  'position sentences that end': [
    {},
    (at) => (at < 3 ? gga(at) : OPEN_SKY),
    'yellow alarm.no-position-output',
    'yellow alarm.no-position-output',
  ],
  'a parked receiver': [{ minDistance: 10 }, gga, 'blue notMoved', 'blue notMoved'],
  'another type': [{ output: 'sentence', types: ['ZDA'] }, gga, 'blue noSuchType', 'blue noSuchType'],
  sentences: [{ output: 'sentence' }, () => line('GPTXT,01,01,02,ok'), 'green decoding', 'grey noInput'],
  'sentences and then noise': [
    { output: 'raw' },
    (at) => (at < 1 ? gga(at) : '\xe6\x80\x98'),
    'yellow noNmea',
    'yellow noNmea',
  ],
  'empty messages': [{}, () => '', 'yellow emptyInput', 'yellow emptyInput'],
};

for (const [name, [properties, write, during, after]] of Object.entries(DECODED)) {
  test(`the status of geos-decode for ${name}`, async (t) => {
    const { flow, feed } = await startDecoding(t, properties);
    assert.equal(shown(flow, 'd'), 'grey waiting');
    assert.equal(await feed(12, write), during);
    await flow.pass(60);
    assert.equal(shown(flow, 'd'), after);
  });
}

test('geos-decode shows the worst of the devices that send', async (t) => {
  const { flow, feed } = await startDecoding(t, {});
  await flow.ask('d', { payload: epochs(0, 3, { quality: 0 }), topic: 'lost' });
  assert.equal(await feed(1, gga), 'yellow quality.none');
  assert.equal(await feed(4, (at) => gga(at + 1)), 'green decoding');
});
