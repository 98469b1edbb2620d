// Defines the names and the content of state files. A record is the state of one topic, or what all topics share. Its
// track grows without a bound, so the finished chunks are appended to a file of their own, one on each line.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { VERSION } from './stored-state';

/** This is a topic, or `null` for the shared record. */
export type RecordKey = string | null;

const TRACK_REFERENCE = v.object({
  /** A track that is replaced goes to a new file, because the record on disk still refers to the old one. */
  generation: v.number(),
  /** A power cut can leave more than these in the file. */
  chunks: v.number(),
  bytes: v.number(),
  checksum: v.string(),
});
export type TrackReference = v.InferOutput<typeof TRACK_REFERENCE>;

const RECORD = v.object({
  version: v.literal(VERSION),
  topic: v.nullable(v.string()),
  track: v.nullable(TRACK_REFERENCE),
  state: v.unknown(),
});
export type StateRecord = v.InferOutput<typeof RECORD>;

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Returns a name that is valid on any system, and that no other text has, even where letter case is ignored. */
export function uniqueName(text: string): string {
  return `${text.replace(/[^A-Za-z0-9-]+/g, '_').slice(0, 40)}_${digest(JSON.stringify(text))}`;
}

/** The names of all files of a record are its stem, a dot and an ending. */
export function stemOf(key: RecordKey): string {
  return key === null ? 'node' : uniqueName(key);
}

export const recordFile = (stem: string): string => `${stem}.json`;
export const trackFile = (stem: string, { generation }: TrackReference): string => `${stem}.${generation}.track`;

/** Leaves `chunks` out of the state. The checksum shows damage that is still valid JSON, such as a changed digit. */
export function encodeRecord(
  topic: RecordKey,
  state: unknown,
  track: TrackReference | null,
  chunks: string[],
): { checksum: string; text: string } {
  const withoutChunks = (_key: string, value: unknown): unknown => (value === chunks ? [] : value);
  const record = JSON.stringify({ version: VERSION, topic, track, state }, track ? withoutChunks : undefined);
  const checksum = digest(record);
  return { checksum, text: `{"checksum":"${checksum}","record":${record}}\n` };
}

/** Throws if the text is damaged, or of an unknown version. */
export function decodeRecord(text: string): { record: StateRecord; checksum: string } {
  const { checksum, record } = v.parse(v.object({ checksum: v.string(), record: v.unknown() }), JSON.parse(text));
  if (checksum !== digest(JSON.stringify(record))) throw new Error('wrong checksum');
  return { record: v.parse(RECORD, record), checksum };
}

export function newTrackReference(generation: number): TrackReference {
  return { generation, chunks: 0, bytes: 0, checksum: '' };
}

/** Returns the lines for some more chunks, and the reference to the track that includes them. */
export function appendChunks(before: TrackReference, chunks: string[]): { text: string; track: TrackReference } {
  const text = chunks.map((chunk) => `${chunk}\n`).join('');
  const checksum = chunks.reduce((sum, chunk) => digest(sum + chunk), before.checksum);
  const track = { ...before, chunks: before.chunks + chunks.length, bytes: before.bytes + text.length, checksum };
  return { text, track };
}

/** Throws if the text does not start with the chunks that `track` refers to. */
export function decodeChunks(text: string, track: TrackReference): string[] {
  const chunks = text.slice(0, track.bytes).split('\n').slice(0, -1);
  if (appendChunks(newTrackReference(0), chunks).track.checksum !== track.checksum) throw new Error('wrong checksum');
  return chunks;
}

/** Puts a track's chunks back into a state. With `null` it removes the track, and the trip goes on without one. */
export function withChunks(state: unknown, chunks: string[] | null): unknown {
  const revive = (key: string, track: object): unknown => (key === 'track' ? chunks && { ...track, chunks } : track);
  return JSON.parse(JSON.stringify(state), revive);
}
