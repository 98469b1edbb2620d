import { decodeByAddress } from './address';
import type { FieldReader } from './field-reader';
import { type ChecksumRule, Framer, type FrameSink, type Reject } from './framer';
import type { Sentence } from './sentences';

export interface SentenceDecoderOptions {
  onSentence?: (sentence: Sentence) => void;
  onReject?: (reject: Reject) => void;
  checksum?: ChecksumRule;
}

class DecodingSink implements FrameSink {
  constructor(private readonly options: SentenceDecoderOptions) {}

  frame(fields: FieldReader): void {
    const sentence = decodeByAddress(fields);
    if (fields.invalidField === null) this.options.onSentence?.(sentence);
    else this.reject({ reason: 'field', detail: fields.invalidField, raw: fields.raw });
  }

  reject(reject: Reject): void {
    this.options.onReject?.(reject);
  }
}

/** Decodes bytes or text, split into chunks at any point, into sentences. It does not throw on any input. */
export class SentenceDecoder extends Framer {
  constructor(options: SentenceDecoderOptions = {}) {
    super(new DecodingSink(options), options.checksum ?? 'required');
  }

  override push(chunk: Uint8Array | string): void {
    // Text is encoded as UTF-8. Latin-1 keeps only the low byte of each character, so the letter Ф would become `$`.
    super.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
  }
}
