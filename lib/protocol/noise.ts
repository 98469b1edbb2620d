export type NoiseCause = 'binary-protocol' | 'no-checksum' | 'xml' | 'wrong-speed' | 'not-nmea';

// `PSGG` starts a GeoS-1 frame, but is also the tail of the NMEA address `GPSGG,`.
const BINARY_FRAME = /GEOSr3PS|(?<!G)PSGG[^,]/;
const XML = /<\?xml|<gpx|<kml/i;
// eslint-disable-next-line no-control-regex
const NOT_TEXT = /[\x01-\x08\x0e-\x1f\x7f-\xff]/g;
const OVERLAP = 8;
const SAMPLE_BYTES = 512;

/** Names the likely cause of a stretch of input that holds no good sentence. */
export class NoiseSniffer {
  bytes = 0;
  private sample = '';
  private tail = '';
  private binary = false;
  private missingChecksums = 0;

  /** Says whether a GeoS binary frame starts in this chunk. */
  push(chunk: Uint8Array): boolean {
    const text = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    const startsFrame = BINARY_FRAME.test(this.tail + text);
    this.tail = startsFrame ? '' : (this.tail + text.slice(-OVERLAP)).slice(-OVERLAP);
    if (this.sample.length < SAMPLE_BYTES) this.sample += text.slice(0, SAMPLE_BYTES);
    this.binary ||= startsFrame;
    this.bytes += chunk.length;
    return startsFrame;
  }

  recordMissingChecksum(): void {
    this.missingChecksums++;
  }

  get isBlank(): boolean {
    return this.bytes <= SAMPLE_BYTES && this.readable().trim() === '';
  }

  get cause(): NoiseCause {
    if (this.binary) return 'binary-protocol';
    if (this.missingChecksums > 0) return 'no-checksum';
    const text = this.readable();
    if (XML.test(text)) return 'xml';
    const unreadable = text.match(NOT_TEXT)?.length ?? 0;
    const garbled = unreadable * 5 > text.length || text.length * 4 < this.sample.length;
    return garbled && !isUtf8Text(text) ? 'wrong-speed' : 'not-nmea';
  }

  /** Without byte-order marks and the NULs of UTF-16. */
  private readable(): string {
    return this.sample.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  }
}

/** Text in another script is full of high bytes too, but they decode, and it has no control bytes. */
function isUtf8Text(latin1: string): boolean {
  const decoded = Buffer.from(latin1, 'latin1').toString().slice(0, -1);
  return /\p{L}/u.test(decoded) && !/[^\P{Cc}\s]|\ufffd/u.test(decoded);
}
