// An RTCM 3 frame consists of the byte D3, six zero bits, a 10-bit length, the message, and a CRC-24Q of all these.
const PREAMBLE = 0xd3;
export const HEADER_BYTES = 3;
export const CRC_BYTES = 3;
export const LONGEST_FRAME_BYTES = HEADER_BYTES + 1023 + CRC_BYTES;
const POLYNOMIAL = 0x1864cfb;
/** CR and LF between frames are skipped, and do not count as damage. */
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

/**
 * Returns the end of a frame that starts at `at`: `null` if none can start there, or `Infinity` if its header is
 * incomplete.
 */
function claimedEnd(bytes: Buffer, at: number): number | null {
  // The second byte has the six zero bits, and the top two bits of the length.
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

/** Returns the message type, or `null` for an empty keep-alive frame. */
export function rtcmType(frame: Buffer): number | null {
  return frame.length < HEADER_BYTES + 2 + CRC_BYTES ? null : frame.readUInt16BE(HEADER_BYTES) >> 4;
}

/**
 * Extracts frames with a valid CRC from bytes that may be split anywhere. It buffers less than one frame between calls.
 */
export class RtcmFramer {
  /** The number of frames that were lost to a wrong CRC or a damaged header. */
  damaged = 0;
  /** The number of bytes since the latest good frame that belong to no frame. */
  strayBytes = 0;
  private buffered = Buffer.alloc(0);
  /** Bytes before this offset in `buffered` belong to a frame that is already counted as damaged. */
  private countedTo = 0;
  private followsGoodFrame = false;

  get hasBufferedBytes(): boolean {
    return this.buffered.length > 0;
  }

  /** Returns a copy of each frame that this chunk completes. */
  push(chunk: Uint8Array): Buffer[] {
    return this.scan(Buffer.concat([this.buffered, chunk]), false);
  }

  /**
   * Rescans after a pause or at the end of a stream. A damaged length field can claim a kilobyte that is slow to
   * arrive, so an incomplete frame is dropped if good frames follow its start. Otherwise it stays buffered.
   */
  flush(): Buffer[] {
    return this.scan(this.buffered, true);
  }

  /** Drops buffered bytes, so that half a frame from an earlier connection does not delay the next one's frames. */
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
        // Only one byte is skipped, because the length field may be damaged and its range may hold good frames.
        if (!LINE_ENDS.includes(bytes[at])) this.recordBadByte(at, end);
        at++;
      }
    }
    this.buffered = Buffer.from(bytes.subarray(at));
    this.countedTo = Math.max(0, this.countedTo - at);
    return frames;
  }

  private recordBadByte(at: number, claimed: number | null): void {
    // A damaged frame begins where a good one ended, or at a header outside the last damaged frame.
    if (this.followsGoodFrame || (claimed !== null && at >= this.countedTo)) {
      this.damaged++;
      this.countedTo = claimed ?? at;
    }
    this.strayBytes++;
    this.followsGoodFrame = false;
  }
}
