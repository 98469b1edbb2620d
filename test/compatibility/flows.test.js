// flows.json represents the flows that users have saved, so its existing nodes must never change. To cover a new
// property, add a new node to it.
const assert = require('node:assert/strict');
const { createSocket } = require('node:dgram');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { assertMatches } = require('../support/match');
const { gga, record, rmc } = require('../support/nmea');
const { debugNode, startNodeRed } = require('../support/node-red');
const { Adapter } = require('../support/pty');
const { rtcmFrame } = require('../support/rtcm');
const { SerialServer } = require('../support/serial-server');
const flows = require('./flows.json');

test('the stored flow sets every property of every node', () => {
  for (const name of ['receiver', 'in', 'decode', 'command', 'status', 'track', 'zone', 'format', 'corrections']) {
    const table = require(`../../dist/nodes/${name}/properties`)[`${name.toUpperCase()}_PROPERTIES`];
    const stored = flows.filter(({ type }) => type === `geos-${name}`).flatMap(Object.keys);
    assert.deepEqual(
      Object.keys(table).filter((property) => !stored.includes(property)),
      [],
    );
  }
});

test('stored flows keep working', async (t) => {
  const [adapter, server] = [new Adapter(), await new SerialServer().listen()];
  const nodeRed = await startNodeRed(t, { env: { GEOS_PATH: adapter.path, GEOS_PORT: server.port } });
  const first = (debug) => nodeRed.until(() => nodeRed.payloads(debug)[0]);
  const withoutChecksum = gga(0).replace(/\*../, '');
  adapter.plug();
  const writing = setInterval(() => [adapter, server].forEach((link) => link.write(withoutChecksum + rmc(0))), 100);
  t.after(() => Promise.all([clearInterval(writing), adapter.unplug(), server.close()]));
  writeFileSync(join(nodeRed.userDir, 'track.nmea'), record(10).bytes);

  await t.test('with every property set', async () => {
    await nodeRed.deploy(flows);
    assert.equal(await first('raw-1'), withoutChecksum);
    assert.deepEqual(adapter.line, { baudRate: 38400, stopBits: 2 });
    assertMatches(await first('sentences-1'), { type: 'RMC', lat: 45.5 });

    await nodeRed.until(() => nodeRed.payloads('fixes-1').length > 5);
    const times = ['00:00:01', '10:00:03', '10:00:05', '10:00:07', '10:00:09', '00:00:01'];
    const thinned = times.map((time) => ({ name: 'Log', timeOfDay: `${time}.000`, satellites: [] }));
    assertMatches(nodeRed.payloads('fixes-1').slice(0, 6), thinned);

    await nodeRed.call('inject', 'decode', { payload: withoutChecksum + gga(1).replace('45', '46'), flush: true });
    assertMatches(
      [await first('decode-1'), await first('decode-2')],
      [{ name: 'Decoder', lat: 45.5 }, { reason: 'checksum' }],
    );

    await nodeRed.call('inject', 'encode', { payload: 'SWPROT' });
    assert.equal(await first('encode-1'), '$GPSGG,SWPROT*75\r\n');
    await nodeRed.call('inject', 'command', {});
    assertMatches(await first('command-1'), { results: [{ command: 'ZDA ON', outcome: 'confirmed' }] });
    const report = await nodeRed.until(() =>
      nodeRed
        .payloads('status-1')
        .find(({ config, output }) => config?.datum === 'PZ-90.11' && output?.sentences.ZDA === '1s'),
    );
    assertMatches(report, {
      name: 'Bench',
      model: 'GeoS-5MH',
      config: { gps: true, glonass: false },
      output: { rate: 5, nmeaVersion: '4.10', sentences: { GLL: 'every-fix', GSV: 'off' } },
    });

    await nodeRed.call('inject', 'topics', { topic: 'Van', payload: await first('decode-1') });
    assertMatches(await first('topics-2'), { alarm: 'no-data', active: true });

    const fix = await first('rover-1');
    assertMatches(fix, { name: 'Rover', quality: 'autonomous', doubts: [] });
    await nodeRed.call('inject', 'track', { payload: fix });
    assertMatches(await first('track-1'), { moving: false, odometer: 0 });
    await nodeRed.call('inject', 'zone', { payload: { lat: 45.5, lon: 12.25 } });
    assertMatches(await first('zone-1'), { zones: ['Yard', 'Field'] });
    const decoded = { latitude: 45.5, longitude: 12.25, speed: 36, accuracy: 7 };
    for (const id of ['tracker', 'depot']) await nodeRed.call('inject', id, { payload: { decoded } });
    assertMatches(await first('tracker-1'), { lat: 45.5, speed: 10, horizontalError: 7, distanceToday: 0 });
    assertMatches(await first('depot-1'), { speed: 10, zones: ['Depot'], zoneDistance: 0 });
    await nodeRed.call('inject', 'senders', { ip: '127.0.0.9', payload: gga(0), flush: true });
    assertMatches(await first('senders-1'), { name: '127.0.0.9' });

    await nodeRed.call('inject', 'plc', { topic: 'Van', payload: { decoded: { ...decoded, zones: ['Depot'] } } });
    const { value } = await nodeRed.until(() => nodeRed.payloads('plc-1').find(({ value }) => value.data[3] === 1));
    // 45.5° is 0x1B1EBFC0, with the low word first.
    assertMatches(value.data, { 8: 0xbf, 9: 0xc0, 10: 0x1b, 11: 0x1e, 37: 0b10 });
    for (const id of ['asked', 'asked-status']) await nodeRed.call('inject', id, {});
    assertMatches(
      [await first('asked-1'), await first('asked-status-1')],
      [{ name: 'Rover', valid: true }, { name: 'Rover' }],
    );

    const udp = createSocket('udp4');
    t.after(() => udp.close());
    const frame = rtcmFrame({ type: 1077 });
    udp.send(frame, server.port, '127.0.0.1');
    assert.deepEqual(Buffer.from(await first('bytes-1')).subarray(0, frame.length), frame);
    assert.deepEqual(
      nodeRed.loggedProblems.filter((text) => !text.includes('No corrections have come')),
      [],
    );
  });

  await t.test('with no properties at all', async () => {
    await nodeRed.deploy([
      { id: 'rx', type: 'geos-receiver' },
      { id: 'bare-in', type: 'geos-in', wires: [] },
      { id: 'in', type: 'geos-in', receiver: 'rx', wires: [] },
      { id: 'd', type: 'geos-decode', wires: [['d-1', 's']] },
      { id: 's', type: 'geos-status', wires: [['s-1']] },
      { id: 'c', type: 'geos-command', wires: [['c-1']] },
      ...['d-1', 's-1', 'c-1'].map(debugNode),
    ]);
    await nodeRed.call('inject', 'd', { payload: gga(0, { quality: 0 }) + gga(1) });
    await nodeRed.call('inject', 'c', { payload: 'RQUERY' });
    assertMatches(await first('d-1'), { name: 'GeoS', timeOfDay: '10:00:01.000' });
    assertMatches(await first('s-1'), { name: 'GeoS', ok: true });
    assert.equal(await first('c-1'), '$GPSGG,RQUERY*70\r\n');
    assertMatches(nodeRed.statuses, { 'bare-in': 'status.noReceiver', in: 'status.notSet' });
  });
});
