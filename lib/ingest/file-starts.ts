import type { Fix } from '../fixes/fix';
import type { Chunk } from './chunk';

/** Finds where a new file, or another reading of the same file, starts in one device's data. */
export class FileStarts {
  private fileName: string | null = null;
  private mayRepeat = false;
  private lastTime: string | null = null;

  /** Checks whether a chunk certainly starts a new stream. */
  startsWith({ file, isNewStream }: Chunk): boolean {
    const isOtherFile = file !== null && file.name !== this.fileName;
    this.fileName = file?.name ?? this.fileName;
    // Such a message is the whole file again, or live data that carries the name of the file that records it.
    this.mayRepeat = file?.isStart === null && !isOtherFile;
    return isNewStream || (file?.isStart ?? isOtherFile);
  }

  /** Checks whether a fix shows, by going back in time, that its chunk was the same file again. */
  repeatsAt({ time, timeOfDay }: Fix): boolean {
    const [previous, current] = [this.lastTime, time ?? timeOfDay];
    this.lastTime = current ?? previous;
    const isRepeat = this.mayRepeat && previous !== null && current !== null && !isLater(current, previous);
    if (isRepeat) this.mayRepeat = false;
    return isRepeat;
  }
}

/** Each time is an ISO date or a time of day. A file's first fix may lack its date, and then times of day are compared. */
function isLater(time: string, than: string): boolean {
  const timeOfDay = (text: string): string => text.replace(/^.*T|Z$/g, '');
  return time.length === than.length ? time > than : timeOfDay(time) > timeOfDay(than);
}
