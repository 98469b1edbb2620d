/** This holds a few minutes of output at 1 Hz. It is kept small, because every receiver has one all the time. */
const CAPTURE_BYTES = 256 * 1024;

/** Keeps the latest bytes from a receiver, unchanged, in a ring buffer. */
export class Capture {
  private readonly ring = Buffer.alloc(CAPTURE_BYTES);
  private total = 0;

  get bytes(): Buffer {
    const { ring, total } = this;
    const end = total % CAPTURE_BYTES;
    return Buffer.concat([ring.subarray(total < CAPTURE_BYTES ? CAPTURE_BYTES : end), ring.subarray(0, end)]);
  }

  add(chunk: Uint8Array): void {
    for (let rest = chunk; rest.length > 0;) {
      const at = this.total % CAPTURE_BYTES;
      const piece = rest.subarray(0, CAPTURE_BYTES - at);
      this.ring.set(piece, at);
      this.total += piece.length;
      rest = rest.subarray(piece.length);
    }
  }
}
