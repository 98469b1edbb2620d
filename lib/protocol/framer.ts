// Splits a byte stream into NMEA 0183 sentences, `$address,field,…*hh`, and verifies their checksums. Each chunk is
// copied into the shared workspace (workspace.ts), and all offsets in this file refer to that memory.
import { FieldReader, hexValue } from './field-reader';
import { LOAD_BYTES, MAX_SENTENCE_BYTES, setDataEnd, textOf, UTF16_COPY_AT, workspace } from './workspace';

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
/** This is returned in place of the next offset when a sentence continues beyond the available bytes. */
const UNFINISHED = -1;
const NO_BYTES = new Uint8Array(0);

const { bytes, words, delimiters } = workspace;
/**
 * This changes whenever a framer overwrites the workspace. A callback may feed another framer, and the interrupted
 * framer then has to load the rest of its chunk again.
 */
let workspaceVersion = 0;

export function checksumOf(body: string): string {
  let sum = 0;
  for (let at = 0; at < body.length; at++) sum ^= body.charCodeAt(at);
  return hexByte(sum);
}

/** Adds the `$`, the checksum and the line end to an address and its fields. */
export function frame(body: string): string {
  return `$${body}*${checksumOf(body)}\r\n`;
}

const HEX_DIGITS = '0123456789ABCDEF';

function hexByte(value: number): string {
  return HEX_DIGITS[value >> 4] + HEX_DIGITS[value & 15];
}

/** Checks for a byte that cannot be inside a sentence: the next `$`, or a control character other than a tab. */
function isTerminator(byte: number): boolean {
  return byte === DOLLAR || (byte < SPACE && byte !== TAB);
}

/**
 * Records the field delimiters of the sentence at `start`, up to its `*` or a terminator, and returns its checksum.
 * This is the decoder's hot loop.
 */
function scan(start: number, fields: FieldReader): number {
  let at = start + 1;
  let next = 1;
  let sum = 0;
  delimiters[0] = start;
  // This loop reads four bytes at a time (SWAR), until one of them is `*` or lower. To avoid branches, it writes every
  // offset to `delimiters`, and advances `next` only after a comma. The byte loop below would be correct alone, but
  // decoding would take 15 to 20% longer.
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

/**
 * Copies a UTF-16 sentence to `UTF16_COPY_AT` as single bytes, and returns the end of the copy. Logs are sometimes
 * saved as UTF-16. In either byte order, each ASCII byte from the `$` onwards is then followed by a NUL.
 */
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

/** Checks that field 0 has a plausible length, starts with a letter, and has only capital letters and digits. */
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
 * Finds sentences in a byte stream. An incomplete sentence is saved, and is scanned again from its `$` with the next
 * chunk. Memory is therefore bounded, and the result does not depend on chunk boundaries.
 */
export class Framer {
  /** This counts the bytes outside sentences, except line ends. */
  noiseBytes = 0;
  /** This counts every `$`, so that a caller can distinguish a sentence in progress from one that starts later. */
  started = 0;

  private readonly fields = new FieldReader();
  /** This holds the incomplete sentence at the end of the last chunk. */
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

  /** Ends the stream. An incomplete sentence is delivered or rejected as it is. */
  end(): void {
    if (this.inSentence) this.processChunk(NO_BYTES, true);
  }

  /** Removes and returns an incomplete sentence, so that it cannot be joined to bytes from another connection. */
  discard(): Uint8Array {
    workspaceVersion++;
    return bytes.slice(0, this.restorePending());
  }

  /** Frames the pending bytes and a chunk, and returns how many bytes of the chunk were consumed. */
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

  /** Moves the pending bytes to the start of the workspace, and returns their number. */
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

  /** Delivers or rejects the sentence at `start`, and returns the offset at which to continue. */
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

  /** Rejects text that starts like a sentence. Any other `$`, as in binary data or prose, is counted as noise. */
  private abandon(stop: number, reason: RejectReason, detail: string | null): number {
    if (this.looksLikeSentence()) this.sink.reject({ reason, detail, raw: textOf(delimiters[0], stop) });
    else this.noiseBytes += stop - delimiters[0];
    return stop;
  }

  private looksLikeSentence(): boolean {
    return this.fields.last > 0 && hasAddress();
  }
}
