import type { ChecksumRule } from '../protocol/framer';

const LINE_END = Buffer.from('\r\n');
const LF = 0x0a;
const CR = 0x0d;
/** Bounds the memory. Clearing the set costs little, because a sender is listed again at its next line end. */
const MAX_SENDERS = 64;

/**
 * Adds a line end to a UDP datagram that holds one whole sentence without one. Other senders split a stream of lines at
 * any byte, and a line end there would make half a sentence look whole. So a sender that has ever sent a line end is
 * left alone (test/link/udp.test.js).
 */
export class DatagramLines {
  private readonly sendersWithLineEnds = new Set<string>();

  constructor(private readonly checksum: ChecksumRule) {}

  complete(sender: string, datagram: Buffer): Buffer {
    if (datagram.includes(LF) || datagram.includes(CR)) {
      if (this.sendersWithLineEnds.size >= MAX_SENDERS) this.sendersWithLineEnds.clear();
      this.sendersWithLineEnds.add(sender);
      return datagram;
    }
    if (this.sendersWithLineEnds.has(sender)) return datagram;
    const text = datagram.toString('latin1');
    // A sentence ends with its checksum. Where checksums are optional, the datagram's end is the only sign.
    const isWhole = /\*[\da-f]{2}$/i.test(text) || (this.checksum === 'optional' && /^\$[^*]*$/.test(text));
    return isWhole ? Buffer.concat([datagram, LINE_END]) : datagram;
  }
}
