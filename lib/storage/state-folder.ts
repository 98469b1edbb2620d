// Reads and writes the folder of one node. It never overwrites or deletes a record that it has not been able to read.
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import type { DeviceState } from '../motion/device';
import type { Snapshot } from '../motion/device-table';
import { isMissing, replaceFile, syncFolder, writeFrom } from './disk';
import {
  appendChunks,
  decodeChunks,
  decodeRecord,
  encodeRecord,
  newTrackReference,
  recordFile,
  type RecordKey,
  stemOf,
  trackFile,
  type TrackReference,
  uniqueName,
  withChunks,
} from './records';
import type { StateFormat } from './stored-state';

/** This file marks a folder whose state has moved to a context store. */
const INACTIVE_FILE = 'inactive';
const OWN_FILE = /^([\w-]+)\.(json|json\.tmp|\d+\.track)$/;
/** Node.js has four threads for files, and this keeps them busy. */
export const PARALLEL_FILES = 8;

export interface FolderSink {
  /** Returns the host's date, for the names of quarantined files. */
  date(): number;
  /** A damaged `track` costs only the open trip's file. */
  onDamaged(path: string, kind: 'record' | 'track'): void;
}

/** Describes a record as it is on disk. */
interface SavedRecord {
  checksum: string;
  track: TrackReference | null;
  /** The list that the track's file was written from. It tells a track that has grown from one that was replaced. */
  chunks: string[];
}

/** A node's id is its folder's name, unless someone has given it other characters by hand. */
export function folderOf(userDir: string, nodeId: string): string {
  return join(userDir, 'geos-state', /^[0-9a-z][0-9a-z._-]{0,200}$/.test(nodeId) ? nodeId : uniqueName(nodeId));
}

function groupByStem(files: string[]): [stem: string, files: string[]][] {
  const groups = new Map<string, string[]>();
  for (const file of files) {
    const stem = OWN_FILE.exec(file)?.[1];
    if (stem) groups.set(stem, [...(groups.get(stem) ?? []), file]);
  }
  return [...groups];
}

const lastArrival = ({ filter }: DeviceState): number => filter.order.newest?.arrival ?? 0;

export class StateFolder<Shared, State extends DeviceState> {
  private readonly saved = new Map<RecordKey, SavedRecord>();

  constructor(
    readonly path: string,
    private readonly format: StateFormat<Shared, State>,
    private readonly sink: FolderSink,
  ) {}

  get isActive(): boolean {
    return existsSync(this.path) && !existsSync(this.pathOf(INACTIVE_FILE));
  }

  get savedKeys(): RecordKey[] {
    return [...this.saved.keys()];
  }

  async setActive(isActive: boolean): Promise<void> {
    if (isActive) await rm(this.pathOf(INACTIVE_FILE), { force: true });
    else await writeFrom(this.pathOf(INACTIVE_FILE), 0, '');
    await this.sync();
  }

  /** Returns the topics with the longest idle one first. Throws only if the folder itself cannot be read. */
  async read(): Promise<Snapshot<Shared, State>> {
    const snapshot: Snapshot<Shared, State> = { shared: null, topics: [] };
    const files = await readdir(this.path).catch((error) => (isMissing(error) ? [] : Promise.reject(error)));
    const groups = groupByStem(files);
    const readGroups = async (): Promise<void> => {
      for (let group; (group = groups.pop());) await this.readGroup(...group, snapshot);
    };
    await Promise.all(Array.from({ length: PARALLEL_FILES }, readGroups));
    snapshot.topics.sort(([, a], [, b]) => lastArrival(a) - lastArrival(b));
    return snapshot;
  }

  writeShared(shared: Shared): Promise<void> {
    return this.write(null, shared, []);
  }

  writeTopic(topic: string, state: State): Promise<void> {
    return this.write(topic, state, this.format.chunksOf(state));
  }

  async remove(key: RecordKey): Promise<void> {
    const before = this.saved.get(key);
    if (!before) return;
    await rm(this.pathOf(recordFile(stemOf(key))), { force: true });
    this.saved.delete(key);
    if (before.track) await this.discard(trackFile(stemOf(key), before.track));
  }

  sync(): Promise<void> {
    return syncFolder(this.path);
  }

  private pathOf(file: string): string {
    return join(this.path, file);
  }

  private async readGroup(stem: string, files: string[], snapshot: Snapshot<Shared, State>): Promise<void> {
    let used: string[] = [];
    try {
      if (files.includes(recordFile(stem))) used = await this.readRecord(stem, snapshot);
    } catch {
      this.sink.onDamaged(this.pathOf(recordFile(stem)), 'record');
      return void (await Promise.allSettled(files.map((file) => this.quarantine(file))));
    }
    // An interrupted write has left these.
    for (const file of files) if (!used.includes(file)) await this.discard(file);
  }

  /** Adds a record to the snapshot, and returns the files that belong to it. */
  private async readRecord(stem: string, snapshot: Snapshot<Shared, State>): Promise<string[]> {
    const { record, checksum } = decodeRecord(await readFile(this.pathOf(recordFile(stem)), 'utf8'));
    const { topic, track } = record;
    if (stemOf(topic) !== stem) throw new Error('wrong file name');
    const chunks = track && (await this.readChunks(trackFile(stem, track), track));
    const stored = track ? withChunks(record.state, chunks) : record.state;
    const saved: SavedRecord = { checksum, track, chunks: [] };
    if (topic === null) snapshot.shared = v.parse(this.format.shared, stored);
    else {
      const state = v.parse(this.format.topic, stored);
      snapshot.topics.push([topic, state]);
      saved.chunks = this.format.chunksOf(state);
    }
    this.saved.set(topic, saved);
    // The record must stop referring to the damaged track, or each start would warn of it again.
    if (track && !chunks) await this.write(topic, stored, []).catch(() => undefined);
    return track ? [recordFile(stem), trackFile(stem, track)] : [recordFile(stem)];
  }

  private async readChunks(file: string, track: TrackReference): Promise<string[] | null> {
    try {
      return decodeChunks(await readFile(this.pathOf(file), 'latin1'), track);
    } catch {
      this.sink.onDamaged(this.pathOf(file), 'track');
      await this.quarantine(file).catch(() => undefined);
      return null;
    }
  }

  /** The state goes on changing during the write, so it is encoded before the first `await`. */
  private async write(key: RecordKey, state: unknown, chunks: string[]): Promise<void> {
    const stem = stemOf(key);
    const before = this.saved.get(key);
    const kept = (before?.chunks === chunks && before.track) || newTrackReference((before?.track?.generation ?? 0) + 1);
    const appended = appendChunks(kept, chunks.slice(kept.chunks));
    const track = chunks.length > 0 ? appended.track : null;
    const { text, checksum } = encodeRecord(key, state, track, chunks);
    if (checksum === before?.checksum) return;

    await mkdir(this.path, { recursive: true });
    if (!before) await this.quarantine(recordFile(stem));
    if (appended.text !== '') await writeFrom(this.pathOf(trackFile(stem, kept)), kept.bytes, appended.text);
    await replaceFile(this.pathOf(recordFile(stem)), text);
    this.saved.set(key, { checksum, track, chunks });
    if (before?.track && before.track.generation !== track?.generation) {
      await this.sync();
      await this.discard(trackFile(stem, before.track));
    }
  }

  private async quarantine(file: string): Promise<void> {
    const time = new Date(this.sink.date()).toISOString().replaceAll(':', '-');
    try {
      await rename(this.pathOf(file), this.pathOf(`${file}.damaged-${time}`));
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  }

  /** A file that cannot be deleted does no harm, and the next start tries again. */
  private discard(file: string): Promise<void> {
    return rm(this.pathOf(file), { force: true }).catch(() => undefined);
  }
}
