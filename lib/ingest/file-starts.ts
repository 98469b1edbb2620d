import { FixDecoder } from '../fixes/fix-decoder';
import type { Fix } from '../fixes/fix';
import { millisOfDay, timeStep } from '../protocol/calendar';
import type { PositionSentence } from '../protocol/position-sentence';
import type { Chunk } from './chunk';

type Moment = Pick<Fix, 'time' | 'timeOfDay'>;

function firstMomentIn(slice: Uint8Array): Moment | null {
  let first: Moment | null = null;
  const decoder = new FixDecoder({ checksum: 'optional', onFix: (fix) => void (first ??= fix.timeOfDay ? fix : null) });
  decoder.push(slice);
  decoder.flush();
  return first;
}

/** A file's first fix may lack its date, and then times of day are compared. */
function isEarlier({ time, timeOfDay }: Moment, than: Moment): boolean {
  if (time !== null && than.time !== null) return time < than.time;
  return (
    timeOfDay !== null && than.timeOfDay !== null && timeStep(millisOfDay(than.timeOfDay), millisOfDay(timeOfDay)) < 0
  );
}

/** Finds where a new file, or another reading of the same file, starts in one device's data. */
export class FileStarts {
  private fileName: string | null = null;
  private first: PositionSentence | null = null;
  private hasMovedOn = false;
  /** Whether the first message held several epochs. A live receiver's single epoch may come twice, and is no file. */
  private isLog: boolean | null = null;
  private latest: Moment | null = null;

  /** Checks whether a chunk, which begins with `slice`, starts a new stream. */
  startsWith({ file, isNewStream }: Chunk, slice: Uint8Array): boolean {
    const isOtherFile = file !== null && file.name !== this.fileName;
    this.fileName = file?.name ?? this.fileName;
    // A message with the same name is the whole file again, or live data with the name of the file that records it.
    const isStart =
      isNewStream ||
      (file?.isStart ?? (isOtherFile || this.repeatsLog(slice) || (file !== null && this.goesBack(slice))));
    if (isStart) [this.first, this.hasMovedOn, this.isLog, this.latest] = [null, false, null, null];
    return isStart;
  }

  recordPosition(sentence: PositionSentence): void {
    if (this.isLog !== null || sentence.timeOfDay === null) return;
    this.first ??= sentence;
    this.hasMovedOn ||= sentence.type === this.first.type && sentence.timeOfDay !== this.first.timeOfDay;
  }

  recordFix({ time, timeOfDay }: Fix): void {
    if (this.fileName !== null && timeOfDay !== null) this.latest = { time, timeOfDay };
  }

  /** Call this after a chunk that is not known to be followed by more. */
  recordEnd(): void {
    if (this.first) this.isLog ??= this.hasMovedOn;
  }

  private repeatsLog({ buffer, byteOffset, length }: Uint8Array): boolean {
    if (!this.isLog || !this.first) return false;
    return Buffer.from(buffer, byteOffset, length).includes(this.first.raw, 0, 'latin1');
  }

  private goesBack(slice: Uint8Array): boolean {
    const first = this.latest && firstMomentIn(slice);
    return first !== null && this.latest !== null && isEarlier(first, this.latest);
  }
}
