// Tests the alarms that doubtful fixes raise, with synthetic input over a receiver's link and from messages.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startScenario } = require('../support/scenario');
const { startFlow } = require('../support/flow');
const { gga, line, rmc, rquery, timeField } = require('../support/nmea');

const healthy = (second) => gga(second) + rmc(second);
const standing = (second) =>
  gga(second) + line(`GPRMC,${timeField(second)},A,4530.0000,N,01215.0000,E,0.0,0.0,150624,,`);
const sky = (...snrs) =>
  [0, 1]
    .map((part) => {
      const four = snrs
        .slice(4 * part, 4 * part + 4)
        .map((snr, at) => `,0${4 * part + at + 1},${10 + 10 * (4 * part + at)},100,${snr}`);
      return line(`GPGSV,2,${part + 1},08${four.join('')}`);
    })
    .join('');
const GENUINE = [31, 35, 38, 40, 43, 44, 46, 47];
const usual = (second) => standing(second) + sky(...GENUINE);

/** Each alarm has the input before, during and after its condition. */
const CASES = {
  'position-jumps': [
    standing,
    (second) => (second % 8 ? standing(second) : gga(second, { lat: '4530.5000' })),
    standing,
  ],
  'time-jump': [healthy, (second) => healthy(second - 3600), (second) => healthy(second - 3600)],
  'spoofing-suspected': [usual, (second) => standing(second) + sky(50, 50, 49, 50, 50, 49, 50, 50), usual],
  'signal-drop': [usual, (second) => standing(second) + sky(...GENUINE.map((snr) => snr - 14)), usual],
  'foreign-datum': [
    healthy,
    (second) => healthy(second) + rquery('001CF3F7', '402DA0E7', 'F7FF8064'),
    (second) => healthy(second) + rquery('001CF3F7'),
  ],
  // This date is 1,024 weeks before 15 June 2024.
  'week-rollover': [(second) => gga(second), (second) => gga(second) + rmc(second, { date: '301004' }), healthy],
};

const WAYS = {
  async 'over a link'(t) {
    const { flow, simulator } = await startScenario(t, { nodes: ['s'], receiver: { model: 'other' } });
    await flow.pass(0);
    simulator.powerOff();
    return { flow, feed: (text) => simulator.emit('output', Buffer.from(text)) };
  },
  ...Object.fromEntries(
    ['sentence', 'fix'].map((output) => [
      `from ${output} messages`,
      async (t) => {
        const nodes = [
          { id: 'd', type: 'geos-decode', output, wires: [['s']] },
          { id: 's', type: 'geos-status' },
        ];
        const flow = await startFlow(t, nodes, { virtual: true });
        return { flow, feed: (payload) => flow.post('d', { payload }) };
      },
    ]),
  ),
};

for (const [code, phases] of Object.entries(CASES)) {
  for (const [way, start] of Object.entries(WAYS)) {
    test(`${code} starts once and ends once, ${way}`, async (t) => {
      const { flow, feed } = await start(t);
      for (let second = 0; second < 160; second++) {
        feed(phases[second < 20 ? 0 : second < 50 ? 1 : 2](second));
        await flow.pass(1);
        if (second === 19) assert.deepEqual(flow.payloads('s', 1), []);
      }
      const events = flow.payloads('s', 1);
      assert.deepEqual(
        events.map(({ alarm, active, severity }) => `${alarm} ${active} ${severity}`),
        [`${code} true warning`, `${code} false warning`],
      );
      if (code === 'foreign-datum') assert.match(events[0].text, /Datum to WGS-84.*DTM sentence/);
      if (code === 'signal-drop') assert.match(events[0].text, /jammed or blocked/);
    });
  }
}

test('signals that fall while moving, or only for some satellites, raise no alarm', async (t) => {
  const { flow, feed } = await WAYS['from sentence messages'](t);
  const moving = (second) =>
    gga(second) + line(`GPRMC,${timeField(second)},A,4530.0000,N,01215.0000,E,3.0,0.0,150624,,`);
  const shaded = GENUINE.map((snr, at) => (at % 2 ? snr - 20 : snr));
  for (let second = 0; second < 80; second++) {
    if (second < 40) feed(standing(second) + sky(...(second < 20 ? GENUINE : shaded)));
    else feed(moving(second) + sky(...GENUINE.map((snr) => (second < 60 ? snr : snr - 14))));
    await flow.pass(1);
  }
  assert.deepEqual(flow.payloads('s', 1), []);
});

test('signals that are all lost and then reacquired one by one raise no signal-drop', async (t) => {
  const { flow, feed } = await WAYS['from sentence messages'](t);
  for (let second = 0; second < 50; second++) {
    const found = second < 20 ? GENUINE.length : Math.floor((second - 20) / 6);
    feed(standing(second) + sky(...GENUINE.map((snr, at) => (at >= GENUINE.length - found ? snr : ''))));
    await flow.pass(1);
  }
  assert.deepEqual(flow.payloads('s', 1), []);
  for (let second = 50; second < 66; second++) {
    feed(standing(second) + sky(...GENUINE.map(() => '')));
    await flow.pass(1);
  }
  assert.equal(flow.payloads('s', 1)[0].alarm, 'signal-drop');
});

test('a decoded sentence with any field altered causes no exception', async (t) => {
  const { parseSentence } = require('../..');
  const flow = await startFlow(t, [{ id: 's', type: 'geos-status' }], { virtual: true });
  const sentences = require('../cases/manual.json').sentences.map(({ line }) => parseSentence(line));
  const byType = new Map(sentences.map((sentence) => [sentence.type, sentence]));
  for (const sentence of byType.values()) {
    for (const key of Object.keys(sentence)) {
      for (const value of [undefined, null, 'x', -1, [null], [{ id: 'x' }], {}, () => 1]) {
        for (const payload of [byType.get('RMC'), { ...sentence, [key]: value }]) flow.post('s', { payload });
        await flow.pass(0.4);
      }
    }
  }
  assert.deepEqual([flow.caught, flow.logs], [[], []]);
});
