// Chooses the decoder for a sentence from its address field. A standard address is a two-letter talker and a
// three-letter type, such as `GPGGA`. A proprietary one starts with `P`.
import type { FieldReader } from './field-reader';
import { type Numbering, numberingOfTalker } from './satellites';
import { type Decoder, DECODERS, type OtherSentence, type Sentence } from './sentences';

/** GeoStar uses this address for its commands and for the replies to its queries. */
export const VENDOR_ADDRESS = 'GPSGG';

/** Holds everything that follows from one address. */
interface Route {
  talker: string;
  numbering: Numbering;
  decode: Decoder;
}

const STANDARD_WIDTH = 5;
/** This bounds the cache, because the input can contain any number of different addresses. */
const MAX_ROUTES = 512;
const BY_TYPE = new Map<string, Decoder>(Object.entries(DECODERS));
/** This caches the routes of five-letter addresses, by `FieldReader.addressKey`. */
const routes = new Map<number, Route>();

/** Decodes a framed sentence. The caller must then check `fields.invalidField`. */
export function decodeByAddress(fields: FieldReader): Sentence {
  const route = routeOf(fields);
  fields.talker = route.talker;
  fields.numbering = route.numbering;
  return route.decode(fields);
}

function routeOf(fields: FieldReader): Route {
  if (fields.width(0) !== STANDARD_WIDTH) return newRoute(fields.text(0) ?? '');
  const key = fields.addressKey();
  let route = routes.get(key);
  if (route === undefined) {
    if (routes.size === MAX_ROUTES) routes.clear();
    route = newRoute(fields.text(0) ?? '');
    routes.set(key, route);
  }
  return route;
}

function newRoute(address: string): Route {
  const talker = address.startsWith('P') ? 'P' : address.slice(0, 2);
  return { talker, numbering: numberingOfTalker(talker), decode: decoderOf(address, talker) };
}

function decoderOf(address: string, talker: string): Decoder {
  const type = address.slice(talker.length);
  const decodeAsOther: Decoder = (fields) => decodeOther(fields, type);
  if (address === VENDOR_ADDRESS) return (fields) => (vendorDecoder(fields) ?? decodeAsOther)(fields);
  const isStandard = address.length === STANDARD_WIDTH && talker !== 'P';
  return (isStandard ? BY_TYPE.get(type) : undefined) ?? decodeAsOther;
}

/**
 * Finds the decoder for a `$GPSGG` reply, whose type is its first field. A `$GPSGG` with a single field is not a reply:
 * it is a command that the line has echoed.
 */
function vendorDecoder(fields: FieldReader): Decoder | undefined {
  return fields.last > 1 && fields.width(1) > 3 ? BY_TYPE.get(fields.text(1) ?? '') : undefined;
}

function decodeOther(reader: FieldReader, type: string): OtherSentence {
  const fields: string[] = [];
  for (let index = 1; index <= reader.last; index++) fields.push(reader.text(index) ?? '');
  return { type, talker: reader.talker, raw: reader.raw, fields };
}
