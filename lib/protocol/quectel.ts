import { frame } from './framer';
import { SentenceDecoder } from './sentence-decoder';
import type { OtherSentence, Sentence } from './sentences';

const TALKERS_BY_SYSTEM_ID: Partial<Record<string, string>> = { 1: 'GP', 2: 'GL', 3: 'GA', 4: 'GB', 5: 'GQ', 6: 'GI' };
/** With no system id, these sentences are about BeiDou. */
const DEFAULT_TALKER = 'GB';

/** Quectel's `$PQGSV` and `$PQGSA` as the GSV and GSA that they are. `null` for any other sentence, or a bad one. */
export function standardFormOf({ talker, type, fields }: OtherSentence): Sentence | null {
  if (talker !== 'P' || (type !== 'QGSV' && type !== 'QGSA')) return null;
  // A GSV has three fields, four for each satellite, and here a signal id and a system id. A GSA reads its own.
  const systemId = type === 'QGSV' && (fields.length - 3) % 4 === 2 ? fields[fields.length - 1] : '';
  const address = (TALKERS_BY_SYSTEM_ID[Number(systemId)] ?? DEFAULT_TALKER) + type.slice(1);
  let standard: Sentence | null = null;
  const decoder = new SentenceDecoder({ onSentence: (sentence) => (standard = sentence) });
  decoder.push(Buffer.from(frame([address, ...fields].join(',')), 'latin1'));
  return standard;
}
