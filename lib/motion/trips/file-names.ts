// Names the track files, so that a name is valid on any system, names no folder, and belongs to one topic only.
import type { Sample } from '../../positions/sample';
import { shortHash } from '../../util/hash';

/** At four bytes for each character, the whole file name stays within the usual limit of 255 bytes. */
const MAX_STEM_LENGTH = 50;

/** A device keeps its stem, the start of its file names, for as long as its name is the same. */
export interface FileNameClaim {
  name: string;
  stem: string;
}

function safeStem(name: string): string {
  const words = name.replace(/[^\p{L}\p{N}-]+/gu, '_').replace(/^[_-]+|_$/g, '');
  return [...words].slice(0, MAX_STEM_LENGTH).join('') || 'trip';
}

/** Windows and macOS ignore letter case in file names. */
const keyOf = (stem: string): string => stem.toLowerCase();

export class FileStems {
  private readonly taken = new Set<string>();

  /** Returns the name as a stem. If another topic has that stem, the topic or its hash is added. */
  claim(name: string, topic: string): FileNameClaim {
    const plain = safeStem(name);
    const isFree = (stem: string): boolean => !this.taken.has(keyOf(stem));
    let stem = [plain, name === topic ? plain : safeStem(`${name}_${topic}`)].find(isFree);
    for (let salt = ''; stem === undefined; salt += '+') stem = [`${plain}_${shortHash(topic + salt)}`].find(isFree);
    const claim = { name, stem };
    this.restore(claim);
    return claim;
  }

  restore(claim: FileNameClaim | null): void {
    if (claim) this.taken.add(keyOf(claim.stem));
  }

  release(claim: FileNameClaim | null): void {
    if (claim) this.taken.delete(keyOf(claim.stem));
  }
}

/** Returns `van_2026-05-01T12-00-00Z.gpx`, since Windows allows no colon. With no date, the trip's number is added. */
export function fileName(stem: string, { date, arrival }: Sample, tripNumber: number, extension: string): string {
  const time = new Date(date ?? arrival).toISOString().slice(0, 19).replaceAll(':', '-');
  return `${stem}_${time}Z${date === null ? `_${tripNumber}` : ''}.${extension}`;
}
