import type { FieldReader } from '../field-reader';
import type { Header } from './common';
import { decodeDTM } from './dtm';
import { decodeGGA } from './gga';
import { decodeGLL } from './gll';
import { decodeGNS } from './gns';
import { decodeGSA } from './gsa';
import { decodeGST } from './gst';
import { decodeGSV } from './gsv';
import { decodeNQUERY } from './nquery';
import { decodeRLM } from './rlm';
import { decodeRMC } from './rmc';
import { decodeRQUERY } from './rquery';
import { decodeVTG } from './vtg';
import { decodeZDA } from './zda';

/** A three-letter type follows the talker in the address. A longer type is the first field of a `$GPSGG` reply. */
export const DECODERS = {
  GGA: decodeGGA,
  GLL: decodeGLL,
  GNS: decodeGNS,
  GSA: decodeGSA,
  GST: decodeGST,
  GSV: decodeGSV,
  RMC: decodeRMC,
  VTG: decodeVTG,
  ZDA: decodeZDA,
  DTM: decodeDTM,
  RLM: decodeRLM,
  RQUERY: decodeRQUERY,
  NQUERY: decodeNQUERY,
};

export type KnownSentence = ReturnType<(typeof DECODERS)[keyof typeof DECODERS]>;

export interface OtherSentence extends Header<string> {
  fields: string[];
}

export type Sentence = KnownSentence | OtherSentence;
export type Decoder = (fields: FieldReader) => Sentence;

/**
 * Checks whether a sentence was decoded. Its `type` is not enough, because a proprietary `$PGGA` also has the type GGA.
 * Undecoded sentences have `fields`, and GST is the only decoded type that has them too.
 */
export function isKnown(sentence: Sentence): sentence is KnownSentence {
  return (
    (sentence as Partial<OtherSentence>).fields === undefined || (sentence.type === 'GST' && sentence.talker !== 'P')
  );
}
