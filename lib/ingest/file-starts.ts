import { FixDecoder } from '../fixes/fix-decoder';
import type { Fix } from '../fixes/fix';
import { millisOfDay, timeStep } from '../protocol/calendar';
import type { PositionSentence } from '../protocol/position-sentence';
import type { Chunk } from './chunk';

interface Moment {
  time: string | null;
  timeOfDay: string;
}

/** Returns the start of data that holds several epochs, as a log does and a live message does not. */
function startOfLog(slice: Uint8Array): Moment | null {
  const moments: Moment[] = [];
  const onFix = ({ time, timeOfDay }: Fix): unknown => timeOfDay !== null && moments.push({ time, timeOfDay });
  const decoder = new FixDecoder({ checksum: 'optional', onFix });
  decoder.push(slice);
  decoder.flush();
  // A live message may end one epoch and begin the next.
  return moments.length > 2 ? (moments.find(({ time }) => time !== null) ?? moments[0]) : null;
}

function isEarlier({ time, timeOfDay }: Moment, than: Moment): boolean {
  if (time !== null && than.time !== null) return time < than.time;
  return timeStep(millisOfDay(than.timeOfDay), millisOfDay(timeOfDay)) < 0;
}

/**
 * Finds where a file starts in one device's data. A name alone does not show that, because live data may carry the name
 * of the file that records it. So the `next` file may continue the stream, and only a `restart` does not.
 */
export class FileStarts {
  private fileName: string | null = null;
  private firstSentence: string | null = null;
  private latest: Moment | null = null;

  /** `slice` is the beginning of the chunk. */
  startIn({ file, isNewStream }: Chunk, slice: Uint8Array): 'next' | 'restart' | null {
    const isOtherFile = file !== null && file.name !== this.fileName;
    this.fileName = file?.name ?? this.fileName;
    if (!isNewStream && !this.goesBack(slice, file !== null)) return (file?.isStart ?? isOtherFile) ? 'next' : null;
    this.firstSentence = this.latest = null;
    return 'restart';
  }

  recordPosition({ raw, timeOfDay }: PositionSentence): void {
    if (timeOfDay !== null) this.firstSentence ??= raw;
  }

  recordFix({ time, timeOfDay }: Fix): void {
    if (this.fileName !== null && timeOfDay !== null) this.latest = { time, timeOfDay };
  }

  /** Checks for the first log once more, or for a named one that is older than the latest fix. */
  private goesBack(slice: Uint8Array, isNamed: boolean): boolean {
    const { firstSentence, latest } = this;
    const bytes = Buffer.from(slice.buffer, slice.byteOffset, slice.length);
    if (firstSentence !== null && bytes.includes(firstSentence, 0, 'latin1')) return startOfLog(slice) !== null;
    if (!isNamed || latest === null) return false;
    const start = startOfLog(slice);
    return start !== null && isEarlier(start, latest);
  }
}
