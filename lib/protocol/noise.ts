export type NoiseCause = 'compressed' | 'binary-protocol' | 'no-checksum' | 'xml' | 'wrong-speed' | 'not-nmea';

// GeoS binary frames start with `GEOSr3PS`, or with `PSGG` on a GeoS-1. The NMEA address `GPSGG,` must not match.
const BINARY_FRAME = /GEOSr3PS|(?<!G)PSGG[^,]/;
// These start a gzip, zip, bzip2, xz and 7z file. In one that was read as UTF-8, `\xef\xbf\xbd` replaces a high byte.
const COMPRESSED =
  // eslint-disable-next-line no-control-regex
  /^(\x1f(\x8b|\xef\xbf\xbd)\x08|PK\x03\x04|BZh\d1AY|(\xfd|\xef\xbf\xbd)7zXZ|7z(\xbc\xaf|\xef\xbf\xbd))/;
const XML = /<\?xml|<gpx|<kml/i;
// eslint-disable-next-line no-control-regex
const NOT_TEXT = /[\x01-\x08\x0e-\x1f\x7f-\xff]/g;
/** This many bytes are kept between chunks, so that a preamble is found even if it is split. */
const OVERLAP = 8;
const SAMPLE_BYTES = 512;

/** Checks whether data begins as a compressed file does. */
export function isCompressed({ buffer, byteOffset, length }: Uint8Array): boolean {
  return COMPRESSED.test(Buffer.from(buffer, byteOffset, length).toString('latin1', 0, 8));
}

/** Diagnoses input that contains no valid sentence, from a sample of its first bytes. */
export class NoiseSniffer {
  bytes = 0;
  private sample = '';
  private tail = '';
  private binary = false;
  private missingChecksums = 0;

  /** Adds a chunk, and returns whether it completes the preamble of a GeoS binary frame. */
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

  /** Checks whether the input is short and contains only white space. */
  get isBlank(): boolean {
    return this.bytes <= SAMPLE_BYTES && this.readable().trim() === '';
  }

  get cause(): NoiseCause {
    if (COMPRESSED.test(this.sample)) return 'compressed';
    if (this.binary) return 'binary-protocol';
    if (this.missingChecksums > 0) return 'no-checksum';
    const text = this.readable();
    if (XML.test(text)) return 'xml';
    const unreadable = text.match(NOT_TEXT)?.length ?? 0;
    // A wrong baud rate is assumed if over a fifth of the text is unprintable, or over three quarters of the sample are
    // NULs. UTF-16 text is only half NULs.
    const garbled = unreadable * 5 > text.length || text.length * 4 < this.sample.length;
    return garbled && !isUtf8Text(text) ? 'wrong-speed' : 'not-nmea';
  }

  /** Returns the sample without a byte-order mark and without the NULs of UTF-16. */
  private readable(): string {
    return this.sample.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  }
}

/**
 * Recognizes non-Latin text, which also has many high bytes, but is valid UTF-8 without control characters. The last
 * character is ignored, because the sample may end in the middle of it.
 */
function isUtf8Text(latin1: string): boolean {
  const decoded = Buffer.from(latin1, 'latin1').toString().slice(0, -1);
  return /\p{L}/u.test(decoded) && !/[^\P{Cc}\s]|\ufffd/u.test(decoded);
}
