// An RTCM 3 frame: D3, six zero bits, a 10-bit length, the message, and a CRC-24Q of all that.
const PREAMBLE = 0xd3;
export const HEADER_BYTES = 3;
export const CRC_BYTES = 3;
export const LONGEST_FRAME_BYTES = HEADER_BYTES + 1023 + CRC_BYTES;
const POLYNOMIAL = 0x1864cfb;
const LINE_ENDS = [0x0d, 0x0a];

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x800000 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
  return crc;
});

/** The CRC of bytes that end in their own CRC is 0. */
function hasValidCrc(bytes: Buffer, from: number, to: number): boolean {
  let crc = 0;
  for (let at = from; at < to; at++) crc = ((crc << 8) & 0xffffff) ^ CRC_TABLE[(crc >>> 16) ^ bytes[at]];
  return crc === 0;
}

/** Where a frame that starts at `at` would end: `null` if none can start there, `Infinity` until its header is whole. */
function claimedEnd(bytes: Buffer, at: number): number | null {
  if (bytes[at] !== PREAMBLE || bytes[at + 1] > 0b11) return null;
  return at + HEADER_BYTES > bytes.length ? Infinity : at + HEADER_BYTES + bytes.readUInt16BE(at + 1) + CRC_BYTES;
}

function hasGoodFrameAfter(bytes: Buffer, start: number): boolean {
  for (let at = start + 1; at < bytes.length; at++) {
    const end = claimedEnd(bytes, at);
    if (end !== null && end <= bytes.length && hasValidCrc(bytes, at, end)) return true;
  }
  return false;
}

/** The message's number. `null` for the empty frames that some senders keep a link alive with. */
export function rtcmType(frame: Buffer): number | null {
  return frame.length < HEADER_BYTES + 2 + CRC_BYTES ? null : frame.readUInt16BE(HEADER_BYTES) >> 4;
}

/** Bytes in, cut anywhere; whole frames with a good CRC out. It holds less than one frame between calls. */
export class RtcmFramer {
  /** Frames that were lost to a wrong CRC or a broken start. */
  damaged = 0;
  /** Bytes since the latest good frame that are part of none. */
  strayBytes = 0;
  private buffered = Buffer.alloc(0);
  /** Up to this place in `held`, bytes belong to a frame that has been counted as damaged. */
  private countedTo = 0;
  private followsGoodFrame = false;

  get hasBufferedBytes(): boolean {
    return this.buffered.length > 0;
  }

  /** The frames that this chunk completes, each a copy of its own. */
  push(chunk: Uint8Array): Buffer[] {
    return this.scan(Buffer.concat([this.buffered, chunk]), false);
  }

  /**
   * For a pause or the end. A damaged length can claim a kilobyte that is slow to come: this gives up
   * on such a frame if good ones wait behind it. A frame that is merely unfinished stays.
   */
  flush(): Buffer[] {
    return this.scan(this.buffered, true);
  }

  /** Half a frame from an earlier connection must not delay the next one's. */
  reset(): void {
    this.buffered = Buffer.alloc(0);
    this.countedTo = this.strayBytes = 0;
    this.followsGoodFrame = false;
  }

  private scan(bytes: Buffer, isFlushing: boolean): Buffer[] {
    const frames: Buffer[] = [];
    let at = 0;
    while (at < bytes.length) {
      const end = claimedEnd(bytes, at);
      if (end !== null && end > bytes.length && !(isFlushing && hasGoodFrameAfter(bytes, at))) break;
      if (end !== null && end <= bytes.length && hasValidCrc(bytes, at, end)) {
        frames.push(Buffer.from(bytes.subarray(at, end)));
        this.followsGoodFrame = true;
        this.strayBytes = 0;
        this.countedTo = at = end;
      } else {
        // One byte only: the length may be what is damaged, with good frames inside what it claims.
        if (!LINE_ENDS.includes(bytes[at])) this.recordBadByte(at, end);
        at++;
      }
    }
    this.buffered = Buffer.from(bytes.subarray(at));
    this.countedTo = Math.max(0, this.countedTo - at);
    return frames;
  }

  private recordBadByte(at: number, claimed: number | null): void {
    if (this.followsGoodFrame || (claimed !== null && at >= this.countedTo)) {
      this.damaged++;
      this.countedTo = claimed ?? at;
    }
    this.strayBytes++;
    this.followsGoodFrame = false;
  }
}
