const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { RtcmFramer, rtcmType } = require('../../dist/lib/corrections/rtcm-framer');
const { chunksOf } = require('../support/nmea');
const { framed, rtcmFrame } = require('../support/rtcm');

const RUNS = { seed: 1, numRuns: 150 };
const anyFrame = fc.uint8Array({ maxLength: 60 }).map(framed);
const anySize = fc.integer({ min: 1, max: 300 });

function read(parts, size) {
  const framer = new RtcmFramer();
  const frames = [...chunksOf(Buffer.concat(parts), size)].flatMap((chunk) => framer.push(chunk));
  return { frames: [...frames, ...framer.flush()], damaged: framer.damaged };
}

function flipped(frame, bit) {
  const copy = Buffer.from(frame);
  copy[(bit >> 3) % copy.length] ^= 1 << (bit & 7);
  return copy;
}

test('the shortest frame, the longest and one with a frame inside it come whole, however they are split', () => {
  const sent = [framed([]), rtcmFrame({ type: 4095, length: 1023 }), framed([0x40, 0x50, ...rtcmFrame()])];
  assert.equal(sent[0].toString('hex'), 'd3000047ea4b');
  for (const size of [1, 2, 3, 7, 1029, 5000]) assert.deepEqual(read(sent, size), { frames: sent, damaged: 0 });
  assert.deepEqual(sent.map(rtcmType), [null, 4095, 1029]);
});

test('any one wrong bit loses that frame alone, and is counted once', () => {
  const [before, hit, after] = [1, 2, 3].map((serial) => rtcmFrame({ serial, length: 20 }));
  for (let bit = 0; bit < hit.length * 8; bit++)
    assert.deepEqual(read([before, flipped(hit, bit), after], 5), { frames: [before, after], damaged: 1 }, `${bit}`);
});

test('damaged frames in a row are each counted, and line ends between frames are not', () => {
  const good = rtcmFrame();
  assert.equal(read([good, flipped(good, 99), flipped(good, 200), good], 9).damaged, 2);
  assert.equal(read([good, Buffer.from('\r\n'), good], 9).damaged, 0);
});

test('no good frame is lost to noise, false starts or truncated frames', () => {
  const noise = fc.array(fc.oneof(fc.constantFrom(0xd3, 0, 1, 3), fc.nat(255)), { maxLength: 30 }).map(Buffer.from);
  const cutOff = fc.nat(300).map((length) => rtcmFrame({ length: 400 }).subarray(0, length));
  const stream = fc.array(fc.tuple(fc.oneof(noise, cutOff), anyFrame), { maxLength: 6 });
  fc.assert(
    fc.property(stream, anySize, (pairs, size) => {
      const sent = pairs.map(([, frame]) => frame);
      assert.deepEqual(read(pairs.flat(), size).frames, sent);
    }),
    RUNS,
  );
});

test('a pause inside a frame loses nothing', () => {
  fc.assert(
    fc.property(fc.array(anyFrame, { maxLength: 4 }), anySize, (sent, size) => {
      const framer = new RtcmFramer();
      const frames = [...chunksOf(Buffer.concat(sent), size)].flatMap((chunk) => [
        ...framer.push(chunk),
        ...framer.flush(),
      ]);
      assert.deepEqual(frames, sent);
    }),
    RUNS,
  );
});

test('a frame outlives the chunk that it came in', () => {
  const [framer, chunk] = [new RtcmFramer(), Buffer.concat([rtcmFrame(), rtcmFrame().subarray(0, 50)])];
  const frames = framer.push(chunk);
  chunk.fill(0);
  assert.deepEqual([...frames, ...framer.push(rtcmFrame().subarray(50))], [rtcmFrame(), rtcmFrame()]);
});
