// The memory in which sentences are framed and read. All streams share it: a stream then costs almost nothing,
// and the compiler makes faster code for arrays that never change. With arrays of its own a stream would take 66 KB
// more, and its sentences 20 to 30% longer. Nothing in it outlives a sentence.

export const MAX_SENTENCE_BYTES = 1024;
/** How much of a chunk is loaded at a time. It follows what was left over from the last one. */
export const LOAD_BYTES = 8192;
/** Beyond the longest load: where a UTF-16 sentence is put, without its NULs. */
export const UTF16_COPY_AT = LOAD_BYTES + 3 * MAX_SENTENCE_BYTES;

const SIZE = UTF16_COPY_AT + 2 * MAX_SENTENCE_BYTES;
/** Neighbouring lines share a string, which a kept line holds on to. With one each, sentences take 50% longer. */
const TEXT_BYTES = 512;

const memory = new ArrayBuffer(SIZE);
const bytes = new Uint8Array(memory);
/** Made on first use: the editor imports the protocol's tables, and a browser has no Buffer. */
let buffer: Buffer | undefined;
const textCache = { text: '', start: 0, dataEnd: 0 };

export const workspace = {
  bytes,
  /** The same bytes, four at a time. */
  words: new DataView(memory),
  /** Where each field's leading delimiter is; the entry after the last field is its end. */
  delimiters: new Int32Array(SIZE),
};

/** Call after writing bytes. A NUL after them stops any scan. */
export function setDataEnd(end: number): void {
  bytes[end] = 0;
  textCache.text = '';
  textCache.dataEnd = end;
}

export function textOf(start: number, stop: number): string {
  if (start < textCache.start || stop > textCache.start + textCache.text.length) {
    buffer ??= Buffer.from(memory);
    textCache.text = buffer.toString('latin1', start, Math.max(stop, Math.min(textCache.dataEnd, start + TEXT_BYTES)));
    textCache.start = start;
  }
  return textCache.text.slice(start - textCache.start, stop - textCache.start);
}
