// Holds the scratch memory in which sentences are framed and decoded. All streams share it, which is safe because
// decoding is synchronous and no stream keeps data here between chunks. V8 also generates faster code for constant
// arrays. With its own arrays, each stream would need 66 KB more, and decoding would take 20 to 30% longer.

export const MAX_SENTENCE_BYTES = 1024;
/** This much of a chunk is loaded at a time, after any incomplete sentence from the previous load. */
export const LOAD_BYTES = 8192;
/** A UTF-16 sentence is copied to this offset without its NULs. The offset lies beyond the longest load. */
export const UTF16_COPY_AT = LOAD_BYTES + 3 * MAX_SENTENCE_BYTES;

const SIZE = UTF16_COPY_AT + 2 * MAX_SENTENCE_BYTES;
/**
 * This many bytes are converted to a string at once, and each sentence's `raw` is a slice of that string. With one
 * conversion per sentence, decoding takes 50% longer. The size is small because a slice keeps the whole string alive.
 */
const TEXT_BYTES = 512;

const memory = new ArrayBuffer(SIZE);
const bytes = new Uint8Array(memory);
/** This is created on first use, because the editor imports the protocol's tables and a browser has no Buffer. */
let buffer: Buffer | undefined;
const textCache = { text: '', start: 0, dataEnd: 0 };

export const workspace = {
  bytes,
  /** This view reads the same bytes as 32-bit words. */
  words: new DataView(memory),
  /** This holds the offset of the `$` or comma before each field, followed by the offset of the last field's end. */
  delimiters: new Int32Array(SIZE),
};

/** Marks the end of newly written bytes with a NUL, which stops any scan, and clears the text cache. */
export function setDataEnd(end: number): void {
  bytes[end] = 0;
  textCache.text = '';
  textCache.dataEnd = end;
}

/** Returns a range of the workspace as Latin-1 text. */
export function textOf(start: number, stop: number): string {
  if (start < textCache.start || stop > textCache.start + textCache.text.length) {
    buffer ??= Buffer.from(memory);
    textCache.text = buffer.toString('latin1', start, Math.max(stop, Math.min(textCache.dataEnd, start + TEXT_BYTES)));
    textCache.start = start;
  }
  return textCache.text.slice(start - textCache.start, stop - textCache.start);
}
