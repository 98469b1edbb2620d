import { CasterError } from './conditions';

/** Bounds the text that is read without any body data, for a server whose headers or chunk size never end. */
const MAX_HEAD_BYTES = 16 * 1024;
const LINE_FEED = 0x0a;
const STATUS_LINE = /^(HTTP\/\d(?:\.\d)?|ICY|SOURCETABLE) +(\d{3})\b/i;
/** This pattern also matches a header line that is still incomplete. */
const HEADER = /^[\w-]*(:[\t -\xff]*)?$/;
const CHUNK_SIZE = /^([\da-f]{1,8})[ \t]*(;.*)?$/i;
/** A source table, the caster's list of streams, may come with no content type. Its first record then shows it. */
const TABLE_START = /^(STR;|CAS;|NET;|ENDSOURCETABLE)/;
const TABLE_START_BYTES = 'ENDSOURCETABLE'.length;

/** `optionalHeaders` follows an NTRIP 1 status line, after which the body may begin at any point. */
type Part = 'status' | 'headers' | 'optionalHeaders' | 'body' | 'chunkSize' | 'chunk' | 'end';

/** Returns the HTTP status for an NTRIP 1 refusal that is plain text, such as "ERROR - Bad Password". */
function statusFromText(line: string): number {
  if (!/^ERROR\b/i.test(line)) throw new CasterError('notCaster');
  if (/password/i.test(line)) return 401;
  return /mount/i.test(line) ? 404 : 400;
}

/**
 * Parses a caster's response, which may be split at any byte. Node.js's HTTP client cannot be used, because NTRIP 1
 * answers `ICY 200 OK` and may omit the empty line after the headers. A response that is not NTRIP, or whose headers
 * are too long, throws `notCaster`.
 */
export class NtripResponse {
  /** The status is set as soon as the first line is complete, because a refusal may have nothing after it. */
  status: number | null = null;
  private contentType = '';
  private part: Part = 'status';
  private isChunked = false;
  private line = '';
  private headBytes = 0;
  private chunkBytesLeft = 0;
  private bodyStart = '';

  get isSourceTable(): boolean {
    return this.contentType === 'gnss/sourcetable' || TABLE_START.test(this.bodyStart);
  }

  get isWebPage(): boolean {
    return this.contentType === 'text/html';
  }

  get hasEnded(): boolean {
    return this.part === 'end';
  }

  /** Returns the body bytes that are in this piece. */
  push(piece: Buffer): Buffer {
    const bodyPieces: Buffer[] = [];
    let rest = piece;
    while (rest.length > 0 && this.part !== 'end') {
      const isData = this.part === 'body' || this.part === 'chunk';
      const length = isData ? this.takeData(rest, bodyPieces) : this.takeText(rest, bodyPieces);
      rest = rest.subarray(length);
    }
    const body = Buffer.concat(bodyPieces);
    this.bodyStart += body.toString('latin1', 0, TABLE_START_BYTES - this.bodyStart.length);
    return body;
  }

  private takeData(bytes: Buffer, bodyPieces: Buffer[]): number {
    const length = this.part === 'chunk' ? Math.min(bytes.length, this.chunkBytesLeft) : bytes.length;
    bodyPieces.push(bytes.subarray(0, length));
    if (this.part === 'chunk') {
      this.chunkBytesLeft -= length;
      // The limit applies to each chunk's size line, and not to their sum over a long stream.
      this.headBytes = 0;
      if (this.chunkBytesLeft === 0) this.part = 'chunkSize';
    }
    return length;
  }

  private takeText(bytes: Buffer, bodyPieces: Buffer[]): number {
    const length = bytes.indexOf(LINE_FEED) + 1 || bytes.length;
    const text = this.line + bytes.toString('latin1', 0, length);
    const line = text.replace(/\r?\n?$/, '');
    const isWhole = text.endsWith('\n');
    this.line = isWhole ? '' : text;
    // After an NTRIP 1 status line, the first text that cannot be a header is the start of the body.
    if (this.part === 'optionalHeaders' && !(HEADER.test(line) && (!isWhole || line === '' || line.includes(':')))) {
      this.part = 'body';
      bodyPieces.push(Buffer.from(text, 'latin1'));
      return length;
    }
    this.headBytes += length;
    if (this.headBytes > MAX_HEAD_BYTES) throw new CasterError('notCaster');
    if (this.part === 'status' && /[^\t -\xff]/.test(line)) throw new CasterError('notCaster');
    if (isWhole) this.readLine(line);
    return length;
  }

  private readLine(line: string): void {
    if (this.part === 'status') this.readStatus(line);
    else if (this.part === 'chunkSize') this.readChunkSize(line);
    else if (line === '') this.part = this.isChunked ? 'chunkSize' : 'body';
    else this.readHeader(line.toLowerCase());
  }

  private readStatus(line: string): void {
    const [, protocol = '', status] = STATUS_LINE.exec(line.toUpperCase()) ?? [];
    this.status = status ? Number(status) : statusFromText(line);
    if (protocol === 'SOURCETABLE') this.contentType = 'gnss/sourcetable';
    if (this.status !== 200) this.part = 'end';
    else this.part = protocol.startsWith('HTTP') ? 'headers' : 'optionalHeaders';
  }

  private readHeader(line: string): void {
    const [name, value = ''] = line.split(/[:;]/, 2).map((word) => word.trim());
    if (name === 'content-type') this.contentType ||= value;
    if (name === 'transfer-encoding') this.isChunked = value === 'chunked';
  }

  private readChunkSize(line: string): void {
    // The data of each chunk is followed by a line end.
    if (line === '') return;
    const [, size] = CHUNK_SIZE.exec(line) ?? [];
    if (!size) throw new CasterError('notCaster');
    this.chunkBytesLeft = parseInt(size, 16);
    this.part = this.chunkBytesLeft === 0 ? 'end' : 'chunk';
  }
}
