// Turns a zone file's bytes or text into the value that its JSON holds.
import { messageOf } from '../../util/errors';
import { badZone, isObject } from '../zones';

/** A decoder puts this character in place of bytes that are not valid in its encoding. */
const REPLACEMENT = '\uFFFD';
const ZIP_SIGNATURE = 'PK\x03\x04';

/** Avoids `instanceof`, which fails for objects from a Function node because they belong to another realm. */
function bytesOf(given: unknown): Uint8Array | null {
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  if (Object.prototype.toString.call(given) === '[object ArrayBuffer]') return new Uint8Array(given as ArrayBuffer);
  // JSON.stringify writes a Buffer in this form.
  if (isObject(given) && given.type === 'Buffer' && Array.isArray(given.data)) return Uint8Array.from(given.data);
  return null;
}

/** JSON and XML start with an ASCII character, so a zero byte reveals UTF-16 that has no byte order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

function decodeBytes(bytes: Uint8Array): string {
  if (String.fromCharCode(...bytes.subarray(0, ZIP_SIGNATURE.length)) === ZIP_SIGNATURE) throw badZone('zonesZipped');
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw badZone('zonesEncoding');
  }
}

/** Recovers UTF-16 that a "read file" node has decoded as UTF-8, provided that only its byte order mark was lost. */
function repairText(text: string): string {
  if (text.startsWith(ZIP_SIGNATURE)) throw badZone('zonesZipped');
  if (!text.includes('\0')) return text;
  const body = text.startsWith(REPLACEMENT.repeat(2)) ? text.slice(2) : text;
  if (body.includes(REPLACEMENT)) throw badZone('zonesEncoding');
  return decodeBytes(new TextEncoder().encode(body));
}

/** Detects text that was decoded with the wrong encoding. */
export function isGarbled(text: string): boolean {
  return text.includes(REPLACEMENT) || text.includes('\0');
}

/** Returns the trimmed text of a string or of bytes, or `null` for any other value. */
export function textOf(given: unknown): string | null {
  const bytes = bytesOf(given);
  const text = bytes ? decodeBytes(bytes) : typeof given === 'string' ? repairText(given) : null;
  // Zero characters remain in UTF-32 and in binary files.
  if (text?.includes('\0')) throw badZone('zonesEncoding');
  return text?.trim() ?? null;
}

export function isKml(text: string): boolean {
  return text.startsWith('<') && /<(?:\w+:)?(?:kml|Placemark)[\s>/]/.test(text);
}

/** Parses one JSON object on each line, which is QGIS's format "GeoJSON - Newline Delimited". */
function parseJsonLines(text: string): unknown[] | null {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  try {
    return text.startsWith('{') ? lines.map((line) => JSON.parse(line)) : null;
  } catch {
    return null;
  }
}

function parseJson(text: string): unknown {
  if (text === '') throw badZone('zonesEmpty');
  if (isKml(text)) throw badZone('zonesKml');
  try {
    return JSON.parse(text);
  } catch (error) {
    const lines = parseJsonLines(text);
    if (lines) return lines;
    if (!/[[{]/.test(text)) throw badZone('zonesOtherFormat');
    // The parser's message quotes the text, with its line breaks.
    throw badZone('zonesBadJson', { reason: messageOf(error).replace(/\s+/g, ' ') });
  }
}

/** Parses bytes or text. Any other value has been parsed already, and is returned as it is. */
export function decode(given: unknown): unknown {
  const text = textOf(given);
  return text === null ? given : parseJson(text);
}
