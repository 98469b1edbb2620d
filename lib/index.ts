// This is the package's public API: the NMEA decoders and the command encoder, for use in scripts.
import { checked, GeosError } from './util/errors';
import type { ChecksumRule, Reject } from './protocol/framer';
import { parseRequest, wireText } from './protocol/request';
import { SentenceDecoder } from './protocol/sentence-decoder';
import type { Sentence } from './protocol/sentences';

export { SentenceDecoder };
export { FixDecoder, type FixDecoderOptions } from './fixes/fix-decoder';
export type { ChecksumRule, Reject, Sentence };
export type { SentenceDecoderOptions } from './protocol/sentence-decoder';
export type { KnownSentence, OtherSentence } from './protocol/sentences';
export { type Doubt, DOUBTS, type Fix, type Position, type Satellite } from './fixes/fix';

/** Returns the first sentence in a line, or throws `GEOS_BAD_SENTENCE` with the `Reject` as its `cause`. */
export function parseSentence(line: string | Uint8Array, { checksum }: { checksum?: ChecksumRule } = {}): Sentence {
  const sentences: Sentence[] = [];
  const rejects: Reject[] = [];
  const decoder = new SentenceDecoder({
    checksum,
    onSentence: (sentence) => sentences.push(sentence),
    onReject: (reject) => rejects.push(reject),
  });
  decoder.push(line);
  // The caller's line may have no line end, and the decoder waits for one.
  decoder.push('\n');
  if (sentences.length > 0) return sentences[0];
  const cause = rejects.at(0);
  const error = cause
    ? new GeosError('GEOS_BAD_SENTENCE', 'badSentence', {
        reason: [cause.reason, cause.detail ?? []].flat().join(': '),
      })
    : new GeosError('GEOS_BAD_SENTENCE', 'noSentence');
  throw Object.assign(error, { cause });
}

/** Returns the wire text for a mnemonic, a list of mnemonics or a settings object, or throws `GEOS_BAD_COMMAND`. */
export function encodeCommand(request: unknown): string {
  return checked(() => parseRequest(request))
    .map(({ command }) => wireText(command.mnemonic))
    .join('');
}
