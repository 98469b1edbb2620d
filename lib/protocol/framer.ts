import { FieldReader, hexValue } from './field-reader';
import { setDataEnd, LOAD_BYTES, MAX_SENTENCE_BYTES, UTF16_COPY_AT, textOf, workspace } from './workspace';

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
/** In place of where to go on: the sentence runs past the bytes in hand. */
const UNFINISHED = -1;
const NO_BYTES = new Uint8Array(0);

const { bytes, words, delimiters } = workspace;
/** Tells a framer that one of its callbacks has used the workspace. */
let workspaceVersion = 0;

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

function isTerminator(byte: number): boolean {
  return byte === DOLLAR || (byte < SPACE && byte !== TAB);
}

/** The hot loop. Notes the fields of the sentence at `start`, up to its `*` or what breaks it off. Gives their sum. */
function scan(start: number, fields: FieldReader): number {
  let at = start + 1;
  let next = 1;
  let sum = 0;
  delimiters[0] = start;
  // Four bytes at a time while none is `*` or below. Each is noted as a delimiter, and only a comma stays so.
  // The plain loop below would do alone, but sentences would take 15 to 20% longer.
  for (; ; at += 4) {
    const word = words.getInt32(at, true);
    if (((word - 0x2b2b2b2b) & ~word & 0x80808080) !== 0) break;
    sum ^= word;
    const zeroed = word ^ 0x2c2c2c2c;
    const commas = ~(((zeroed & 0x7f7f7f7f) + 0x7f7f7f7f) | zeroed);
    delimiters[next] = at;
    delimiters[(next += (commas >> 7) & 1)] = at + 1;
    delimiters[(next += (commas >> 15) & 1)] = at + 2;
    delimiters[(next += (commas >> 23) & 1)] = at + 3;
    next += commas >>> 31;
  }
  for (let byte = bytes[at]; byte !== STAR && !isTerminator(byte); byte = bytes[++at]) {
    if (byte === COMMA) delimiters[next++] = at;
    sum ^= byte;
  }
  delimiters[next] = at;
  fields.last = next - 1;
  return (sum ^ (sum >> 8) ^ (sum >> 16) ^ (sum >> 24)) & 0xff;
}

/** In UTF-16 of either byte order, a NUL follows each byte from the `$` on. Gives the end of a copy without them. */
function copyWithoutNuls(start: number, end: number): number {
  let to = UTF16_COPY_AT;
  for (let at = start; at < end && to <= UTF16_COPY_AT + MAX_SENTENCE_BYTES; at += 2) {
    bytes[to++] = bytes[at];
    if (at > start && isTerminator(bytes[at])) break;
    if (bytes[at + 1] !== NUL) {
      bytes[to++] = NUL;
      break;
    }
  }
  setDataEnd(to);
  return to;
}

function hasAddress(): boolean {
  const start = delimiters[0];
  const end = delimiters[1];
  if (end - start <= MIN_ADDRESS || end - start > MAX_ADDRESS || bytes[start + 1] < 0x41) return false;
  for (let at = start + 1; at < end; at++) {
    const byte = bytes[at];
    if (byte > 0x5a || (byte < 0x41 && (byte < 0x30 || byte > 0x39))) return false;
  }
  return true;
}

/**
 * Finds sentences in a byte stream. An unfinished one is kept, and read again from its `$` with the next chunk,
 * so memory is bounded and the cuts between chunks cannot matter.
 */
export class Framer {
  /** Bytes outside sentences, line ends apart. */
  noiseBytes = 0;
  /** How many `$` have come: tells a sentence under way from one that starts later. */
  started = 0;

  private readonly fields = new FieldReader();
  private readonly pending: number[] = [];
  private pendingBytes = 0;

  constructor(
    private readonly sink: FrameSink,
    private readonly checksum: ChecksumRule,
  ) {}

  get inSentence(): boolean {
    return this.pendingBytes > 0;
  }

  push(chunk: Uint8Array): void {
    for (let from = 0; from < chunk.length;) {
      const fits = from === 0 && chunk.length <= LOAD_BYTES;
      from += this.processChunk(fits ? chunk : chunk.subarray(from, from + LOAD_BYTES), false);
    }
  }

  /** The stream has ended: a sentence still open is judged as it stands. */
  end(): void {
    if (this.inSentence) this.processChunk(NO_BYTES, true);
  }

  /** Forgets half a sentence, so that it cannot join bytes from another connection, and gives it. */
  discard(): Uint8Array {
    workspaceVersion++;
    return bytes.slice(0, this.restorePending());
  }

  /** Gives how many of the bytes it got through. */
  private processChunk(chunk: Uint8Array, isLast: boolean): number {
    const version = (workspaceVersion = (workspaceVersion + 1) | 0);
    const pending = this.restorePending();
    const end = pending + chunk.length;
    bytes.set(chunk, pending);
    setDataEnd(end);
    let at = 0;
    while (at < end && version === workspaceVersion) {
      const byte = bytes[at];
      if (byte !== DOLLAR) {
        if (byte !== CR && byte !== LF) this.noiseBytes++;
        at++;
        continue;
      }
      if (at >= pending) this.started++;
      const isUtf16 = bytes[at + 1] === NUL && at + 1 < end;
      const next = isUtf16 ? this.readUtf16(at, end, isLast) : this.read(at, end, isLast);
      if (next === UNFINISHED) this.savePending(at, end);
      at = next === UNFINISHED ? end : next;
    }
    return Math.max(0, at - pending);
  }

  private savePending(start: number, end: number): void {
    this.pendingBytes = end - start;
    for (let at = start; at < end; at++) this.pending[at - start] = bytes[at];
  }

  private restorePending(): number {
    const { pendingBytes, pending } = this;
    for (let at = 0; at < pendingBytes; at++) bytes[at] = pending[at];
    this.pendingBytes = 0;
    return pendingBytes;
  }

  private readUtf16(start: number, end: number, isLast: boolean): number {
    const next = this.read(UTF16_COPY_AT, copyWithoutNuls(start, end), isLast);
    return next === UNFINISHED ? next : start + 2 * (next - UTF16_COPY_AT) - 1;
  }

  /** Delivers or refuses the sentence at `start`, and gives where to go on. */
  private read(start: number, end: number, isLast: boolean): number {
    const sum = scan(start, this.fields);
    const bodyEnd = delimiters[this.fields.last + 1];
    const hasStar = bytes[bodyEnd] === STAR;
    let stop = bodyEnd;
    if (hasStar) stop += isTerminator(bytes[stop + 1]) ? 1 : isTerminator(bytes[stop + 2]) ? 2 : 3;

    if (stop - start > MAX_SENTENCE_BYTES) return this.abandon(start + MAX_SENTENCE_BYTES, 'too-long', null);
    if (stop === bodyEnd + 3) {
      const sent = (hexValue(bytes[stop - 2]) << 4) | hexValue(bytes[stop - 1]);
      if (sent === sum && hasAddress()) return this.deliver(stop);
      return this.abandon(stop, 'checksum', `expected ${hexByte(sum)}`);
    }
    if (stop === end && !isLast) return UNFINISHED;
    const endsLine = bytes[stop] === CR || bytes[stop] === LF || (stop === end && this.checksum === 'optional');
    return endsLine && !hasStar ? this.endWithoutChecksum(stop) : this.abandon(stop, 'truncated', null);
  }

  private endWithoutChecksum(stop: number): number {
    if (this.checksum === 'required' || !this.looksLikeSentence()) return this.abandon(stop, 'no-checksum', null);
    let trimmed = stop;
    while (bytes[trimmed - 1] <= SPACE) trimmed--;
    delimiters[this.fields.last + 1] = trimmed;
    this.deliver(trimmed);
    return stop;
  }

  private deliver(stop: number): number {
    const { fields } = this;
    fields.invalidField = null;
    fields.raw = textOf(delimiters[0], stop);
    this.sink.frame(fields);
    return stop;
  }

  /** A stray `$` in binary data or prose is noise; only what began like a sentence is reported. */
  private abandon(stop: number, reason: RejectReason, detail: string | null): number {
    if (this.looksLikeSentence()) this.sink.reject({ reason, detail, raw: textOf(delimiters[0], stop) });
    else this.noiseBytes += stop - delimiters[0];
    return stop;
  }

  private looksLikeSentence(): boolean {
    return this.fields.last > 0 && hasAddress();
  }
}
