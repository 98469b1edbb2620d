const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { Receiver } = require('../../dist/lib/receiver');
const { SimulatorConnector } = require('../../dist/lib/simulator/connector');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { Capture } = require('../../dist/nodes/sidebar/capture');
const { DeployedReceiver } = require('../../dist/nodes/sidebar/deployed-receiver');
const { RecentTrack } = require('../../dist/nodes/sidebar/recent-track');
const { assertMatches, assertNear } = require('../support/match');
const { VirtualClock } = require('../support/virtual-clock');

const KIB = 1024;

test('the capture is the last 256 KiB, however the bytes were cut', () => {
  const source = Buffer.from(Uint32Array.from({ length: 900 * KIB }, (_, at) => at).buffer);
  const sizes = fc.array(fc.oneof(fc.nat(600 * KIB), fc.nat(100), fc.constant(128 * KIB)), { maxLength: 6 });
  const property = fc.property(sizes, (lengths) => {
    const capture = new Capture();
    let end = 0;
    for (const length of lengths) capture.add(source.subarray(end, (end += length)));
    return capture.bytes.equals(source.subarray(Math.max(0, end - 256 * KIB), end));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a live view polls the status without a status node, and cleans up when the sidebar stops asking', async () => {
  const clock = new VirtualClock();
  const simulator = new Simulator({ clock });
  const receiver = new Receiver({
    name: 'GeoS',
    connector: new SimulatorConnector(simulator),
    line: { baudRate: 115200, stopBits: 1 },
    checksum: 'required',
    silenceTimeoutMs: 10_000,
    model: 'auto',
    kept: [],
    clock,
    log: () => undefined,
  });
  const { connection, device } = receiver;
  receiver.join({});
  await clock.advance(10_000);
  const listeners = () =>
    [connection, device].flatMap((emitter) => emitter.eventNames().map((name) => emitter.listenerCount(name)));
  const view = new DeployedReceiver('rx', receiver);
  const before = listeners();

  receiver.simulate({ antenna: 'disconnected' });
  for (let second = 0; second < 5; second++) await clock.advance(1000, () => void view.snapshot());
  assertMatches(view.snapshot().report.status, { antenna: 'disconnected' });

  await clock.advance(6000);
  const { at } = device.replies.latest.RQUERY;
  await clock.advance(60_000);
  assert.deepEqual([listeners(), device.replies.latest.RQUERY.at], [before, at]);
});

test('the parked average excludes the approach, works on the 180th meridian, and ends on departure', () => {
  const track = new RecentTrack();
  const metre = 1 / 111_195;
  let now = 0;
  const add = (north, lon, speed) =>
    track.add({ lat: north * metre, lon }, { speed, horizontalError: 20 }, (now += 1000));
  for (let north = -30; north < 0; north++) add(north, 180, 1);
  assert.equal(track.parked, null);
  for (let second = 0; second < 1000; second++)
    add(0, second % 2 ? 180 - 2 * metre : 2 * metre - 180, second % 50 === 25 ? 1.2 : 0.05);
  const { lat, lon, scatter, seconds } = track.parked;
  assertNear(lat / metre, 0, 0.01);
  assertNear((180 - Math.abs(lon)) / metre, 0, 0.01);
  assertNear(scatter, 2, 0.01);
  assertNear(seconds, 1000, 5);
  for (let north = 1; north < 4; north++) add(north, 180, 1);
  assert.equal(track.parked, null);
});
