// Validates the payloads that geos-status gets from geos-decode. Other nodes may have changed them on the way, so each
// field that the health rules use is checked.
import { DOUBTS } from '../fixes/fix';
import { REJECT_REASONS, type RejectReason } from '../protocol/framer';
import { QUALITIES, type Quality } from '../protocol/quality';
import type { Sentence } from '../protocol/sentences';
import type { HealthFix } from './health-fix';

/** `refused` is the reason why geos-decode rejected a line, such as a bad checksum. */
export type Observation = { sentence: Sentence } | { fix: HealthFix } | { refused: RejectReason };
type Fields = Record<string, unknown>;

/** This bounds the work for one message. It is the most satellites that geos-decode puts in a fix. */
const MAX_LIST_LENGTH = 256;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const numberOrNull = (value: unknown): number | null => (Number.isFinite(value) ? (value as number) : null);
const qualityOf = (value: unknown): Quality | null => QUALITIES.find(({ name }) => name === value)?.name ?? null;
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value.slice(0, MAX_LIST_LENGTH) : []);
const stringMatching = (pattern: RegExp, value: unknown): string | null =>
  typeof value === 'string' && pattern.test(value) ? value : null;
const timeOfDayOf = (value: unknown): string | null => stringMatching(/^\d\d:\d\d:\d\d\.\d{3}$/, value);

/** Returns a copy with only the strings, finite numbers, booleans and nulls. */
function scalarFields(fields: Fields): Fields {
  const isScalar = (value: unknown): boolean =>
    value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => isScalar(value)));
}

function satellitesOf({ type, satellites }: Fields): unknown[] {
  const listed = listOf(satellites);
  if (type === 'GSA') return listed.filter((id) => typeof id === 'string');
  return listed
    .filter(isObject)
    .flatMap((satellite) => (typeof satellite.id === 'string' ? scalarFields(satellite) : []));
}

/** Sanitizes a sentence, so that a bad field can give a wrong value but cannot cause an exception. */
function sentenceOf(fields: Fields): Sentence {
  const { talker, timeOfDay, date, lat, lon, status, config, sentences } = fields;
  const isDate = stringMatching(/^\d{4}-\d\d-\d\d$/, date) !== null && Number.isFinite(Date.parse(String(date)));
  const checked = {
    ...scalarFields(fields),
    talker: typeof talker === 'string' ? talker : '',
    timeOfDay: timeOfDayOf(timeOfDay),
    date: isDate ? date : null,
    lat: numberOrNull(lat),
    lon: numberOrNull(lon),
    quality: qualityOf(fields.quality),
    satellites: satellitesOf(fields),
    status: isObject(status) ? scalarFields(status) : null,
    config: isObject(config) ? scalarFields(config) : null,
    sentences: scalarFields(isObject(sentences) ? sentences : {}),
    fields: fields.fields === undefined ? undefined : listOf(fields.fields).filter((text) => typeof text === 'string'),
  };
  return checked as unknown as Sentence;
}

function fixOf(fields: Fields, valid: boolean, quality: Quality): HealthFix {
  return {
    valid,
    quality,
    timeOfDay: timeOfDayOf(fields.timeOfDay),
    satellitesUsed: numberOrNull(fields.satellitesUsed),
    hdop: numberOrNull(fields.hdop),
    correctionAge: numberOrNull(fields.correctionAge),
    speed: numberOrNull(fields.speed),
    doubts: DOUBTS.filter((doubt) => listOf(fields.doubts).includes(doubt)),
    weekRollover: fields.weekRollover === true,
    satellites: listOf(fields.satellites)
      .filter(isObject)
      .map(({ snr }) => ({ snr: numberOrNull(snr) })),
    wgs84: isObject(fields.wgs84) ? fields.wgs84 : null,
  };
}

/** Returns the sentence, fix or reject in a payload of geos-decode, or `null` for any other payload. */
export function observationIn(payload: unknown): Observation | null {
  if (!isObject(payload)) return null;
  const { raw, type, reason, valid } = payload;
  const refused = REJECT_REASONS.find((known) => known === reason);
  if (typeof raw === 'string' && refused) return { refused };
  if (typeof raw === 'string' && typeof type === 'string') return { sentence: sentenceOf(payload) };
  const quality = qualityOf(payload.quality);
  return typeof valid === 'boolean' && quality ? { fix: fixOf(payload, valid, quality) } : null;
}
