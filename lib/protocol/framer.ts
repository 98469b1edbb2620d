import { FieldReader, hexValue, MAX_SENTENCE_BYTES } from './field-reader';

export type ChecksumRule = 'required' | 'optional';
export const REJECT_REASONS = ['checksum', 'no-checksum', 'truncated', 'too-long', 'field'] as const;
export type RejectReason = (typeof REJECT_REASONS)[number];

export interface Reject {
  reason: RejectReason;
  detail: string | null;
  raw: string;
}

export interface FrameSink {
  frame(fields: FieldReader): void;
  reject(reject: Reject): void;
}

const NUL = 0x00;
const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const DOLLAR = 0x24;
const STAR = 0x2a;
const COMMA = 0x2c;
const MIN_ADDRESS = 3;
const MAX_ADDRESS = 24;

const enum Place {
  Outside,
  Body,
  FirstDigit,
  SecondDigit,
}

export function checksumOf(body: string): string {
  let sum = 0;
  for (let at = 0; at < body.length; at++) sum ^= body.charCodeAt(at);
  return hexByte(sum);
}

/** Wraps an address and its fields into a line for the wire. */
export function frame(body: string): string {
  return `$${body}*${checksumOf(body)}\r\n`;
}

function hexByte(value: number): string {
  return value.toString(16).toUpperCase().padStart(2, '0');
}

/**
 * Finds sentences in a byte stream. Bytes are copied into one fixed buffer as they are summed,
 * so memory is bounded and the cuts between chunks cannot matter.
 */
export class Framer {
  /** Bytes outside sentences, line ends apart. */
  noiseBytes = 0;
  /** How many `$` have come: tells a sentence under way from one that starts later. */
  started = 0;

  private readonly fields = new FieldReader();
  private place = Place.Outside;
  private length = 0;
  private commas = 0;
  private sum = 0;
  /** In UTF-16 text, of either byte order, a NUL follows each byte from the `$` on. */
  private wide = false;
  private expectsNul = false;

  constructor(
    private readonly sink: FrameSink,
    private readonly checksum: ChecksumRule,
  ) {}

  get inSentence(): boolean {
    return this.place !== Place.Outside;
  }

  push(chunk: Uint8Array): void {
    const end = chunk.length;
    let at = 0;
    while (at < end) {
      if (this.place === Place.Body && !this.wide) {
        at = this.scanBody(chunk, at, end);
        if (at === end) return;
      }
      this.step(chunk[at++]);
    }
  }

  /** The stream has ended: a sentence still open is judged as it stands. */
  end(): void {
    if (this.place === Place.Body && this.checksum === 'optional') this.endWithoutChecksum();
    else if (this.inSentence) this.abandon('truncated', null);
  }

  /** Forgets half a sentence, so that it cannot join bytes from another connection. */
  discard(): void {
    this.place = Place.Outside;
  }

  /** The hot loop: takes a run of ordinary bytes and commas, and leaves the rest to `step`. */
  private scanBody(chunk: Uint8Array, from: number, chunkEnd: number): number {
    const { bytes, delimiters } = this.fields;
    let { length, commas, sum } = this;
    const end = Math.min(chunkEnd, from + MAX_SENTENCE_BYTES - length);
    let at = from;
    for (; at < end; at++) {
      const byte = chunk[at];
      if (byte <= COMMA) {
        if (byte !== COMMA) break;
        delimiters[++commas] = length;
      }
      sum ^= byte;
      bytes[length++] = byte;
    }
    this.length = length;
    this.commas = commas;
    this.sum = sum;
    return at;
  }

  private step(byte: number): void {
    if (this.place === Place.Outside) {
      if (byte === DOLLAR) this.begin();
      else if (byte !== CR && byte !== LF) this.noiseBytes++;
    } else if (byte === NUL && (this.expectsNul || (this.length === 1 && !this.wide))) {
      this.wide = true;
      this.expectsNul = false;
    } else if (byte === DOLLAR) {
      this.abandon('truncated', null);
      this.begin();
    } else if ((byte === CR || byte === LF) && this.place === Place.Body) {
      this.endWithoutChecksum();
    } else if ((byte < SPACE && byte !== TAB) || this.expectsNul) {
      this.abandon('truncated', null);
    } else if (this.length === MAX_SENTENCE_BYTES) {
      this.abandon('too-long', null);
    } else {
      this.append(byte);
    }
  }

  private begin(): void {
    this.started++;
    this.place = Place.Body;
    this.fields.bytes[0] = DOLLAR;
    this.length = 1;
    this.commas = this.sum = 0;
    this.wide = this.expectsNul = false;
  }

  private append(byte: number): void {
    const at = this.length++;
    this.fields.bytes[at] = byte;
    this.expectsNul = this.wide;
    if (this.place === Place.SecondDigit) {
      this.endAtChecksum();
    } else if (this.place === Place.FirstDigit) {
      this.place = Place.SecondDigit;
    } else if (byte === STAR) {
      this.fields.delimiters[this.commas + 1] = at;
      this.place = Place.FirstDigit;
    } else {
      if (byte === COMMA) this.fields.delimiters[++this.commas] = at;
      this.sum ^= byte;
    }
  }

  private endAtChecksum(): void {
    const { bytes } = this.fields;
    const sent = (hexValue(bytes[this.length - 2]) << 4) | hexValue(bytes[this.length - 1]);
    if (sent === this.sum && this.hasAddress()) this.deliver();
    else this.abandon('checksum', `expected ${hexByte(this.sum)}`);
  }

  private endWithoutChecksum(): void {
    if (this.checksum === 'required' || !this.looksLikeSentence()) return this.abandon('no-checksum', null);
    const { bytes, delimiters } = this.fields;
    while (bytes[this.length - 1] <= SPACE) this.length--;
    delimiters[this.commas + 1] = this.length;
    this.deliver();
  }

  private deliver(): void {
    const fields = this.fields;
    this.place = Place.Outside;
    fields.last = this.commas;
    fields.bad = null;
    fields.raw = this.text();
    this.sink.frame(fields);
  }

  /** A stray `$` in binary data or prose is noise; only what began like a sentence is reported. */
  private abandon(reason: RejectReason, detail: string | null): void {
    this.place = Place.Outside;
    if (this.looksLikeSentence()) this.sink.reject({ reason, detail, raw: this.text() });
    else this.noiseBytes += this.length;
  }

  private text(): string {
    return this.fields.bytes.toString('latin1', 0, this.length);
  }

  private looksLikeSentence(): boolean {
    return this.commas > 0 && this.hasAddress();
  }

  private hasAddress(): boolean {
    const { bytes, delimiters } = this.fields;
    const end = delimiters[1];
    if (end <= MIN_ADDRESS || end > MAX_ADDRESS || bytes[1] < 0x41) return false;
    for (let at = 1; at < end; at++) {
      const byte = bytes[at];
      if (byte > 0x5a || (byte < 0x41 && (byte < 0x30 || byte > 0x39))) return false;
    }
    return true;
  }
}
