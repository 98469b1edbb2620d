// Builds RTCM 3 frames for tests. The CRC uses long division, so that it cannot share a bug with the product's table.
const bitsOf = (value, width) => BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0');

function crc24q(bytes) {
  let remainder = 0n;
  for (const byte of [...bytes, 0, 0, 0]) {
    remainder = (remainder << 8n) | BigInt(byte);
    for (let shift = 7n; shift >= 0n; shift--) if (remainder >> (24n + shift)) remainder ^= 0x1864cfbn << shift;
  }
  return Buffer.from(remainder.toString(16).padStart(6, '0'), 'hex');
}

/** Adds the RTCM 3 preamble, length and CRC to a message. */
function framed(message) {
  const start = Buffer.from([0xd3, message.length >> 8, message.length & 0xff, ...message]);
  return Buffer.concat([start, crc24q(start)]);
}

/** Packs bit fields into bytes. Each field is `[value, width in bits]`. */
function packed(fields) {
  const bits = fields.map(([value, width]) => bitsOf(value, width)).join('');
  return Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2)));
}

/** Returns a frame with a message of `length` varied bytes. `serial` makes the frame unique. */
function rtcmFrame({ type = 1077, station = 7, length = 100, serial = 0 } = {}) {
  const start = packed([
    [type, 12],
    [station, 12],
    [serial, 32],
  ]);
  return framed(Buffer.from(Array.from({ length }, (_, at) => start[at] ?? (at * 37 + serial) & 0xff)));
}

/** Returns message 1005, which gives the base station's position in Earth-centred metres. */
function baseFrame({ x, y, z }, station = 7) {
  const [X, Y, Z] = [x, y, z].map((metres) => [Math.round(metres * 10_000), 38]);
  return framed(packed([[1005, 12], [station, 12], [0, 10], X, [0, 2], Y, [0, 2], Z]));
}

module.exports = { framed, rtcmFrame, baseFrame };
