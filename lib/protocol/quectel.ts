import { frame } from './framer';
import { SentenceDecoder } from './sentence-decoder';
import type { OtherSentence, Sentence } from './sentences';

const TALKERS_BY_SYSTEM_ID: Partial<Record<string, string>> = { 1: 'GP', 2: 'GL', 3: 'GA', 4: 'GB', 5: 'GQ', 6: 'GI' };
/** A sentence with no system id is read as BeiDou. */
const DEFAULT_TALKER = 'GB';

/**
 * Converts the `$PQGSV` and `$PQGSA` of Quectel modems, such as the EG25-G, to a standard GSV and GSA. It returns
 * `null` for any other sentence, and for a malformed one.
 */
export function standardFormOf({ talker, type, fields }: OtherSentence): Sentence | null {
  if (talker !== 'P' || (type !== 'QGSV' && type !== 'QGSA')) return null;
  // A PQGSV has three header fields and four for each satellite, and may end in a signal id and a system id. A PQGSA
  // needs no such handling, because the GSA decoder reads the system id itself.
  const systemId = type === 'QGSV' && (fields.length - 3) % 4 === 2 ? fields[fields.length - 1] : '';
  const address = (TALKERS_BY_SYSTEM_ID[Number(systemId)] ?? DEFAULT_TALKER) + type.slice(1);
  let standard: Sentence | null = null;
  const decoder = new SentenceDecoder({ onSentence: (sentence) => (standard = sentence) });
  decoder.push(Buffer.from(frame([address, ...fields].join(',')), 'latin1'));
  return standard;
}
