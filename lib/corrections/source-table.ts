import { type Clock, Timer } from '../util/clock';
import { type Caster, CasterRequest } from './caster';
import { CasterError } from './conditions';

/** Bounds the memory that a server can make us use, and is enough for about 25,000 streams. */
const MAX_TABLE_BYTES = 4 * 1024 * 1024;
/** Bounds the whole download, because a user is waiting for the list in the editor. */
const TABLE_MS = 20_000;
const TABLE_END = 'ENDSOURCETABLE';

/** Downloads a caster's source table, which lists its mountpoints. The promise rejects with a `CasterError`. */
export function fetchSourceTable(caster: Caster, clock: Clock): Promise<string> {
  return new Promise((resolve, reject) => {
    const pieces: Buffer[] = [];
    const deadline = new Timer(clock);
    let [size, tail, isTable] = [0, '', false];
    const finish = (error: CasterError | null): void => {
      request.close();
      deadline.stop();
      if (error || !isTable) reject(error ?? new CasterError('notCaster'));
      else resolve(Buffer.concat(pieces).toString());
    };
    const request = new CasterRequest(caster, '', clock, {
      data(body, response) {
        pieces.push(body);
        size += body.length;
        isTable = response.isSourceTable;
        // The end marker may be split between pieces.
        tail = tail.slice(-TABLE_END.length) + body.toString('latin1');
        if (size > MAX_TABLE_BYTES) finish(new CasterError('notCaster'));
        else if (`\n${tail}`.includes(`\n${TABLE_END}`)) finish(null);
      },
      ended: finish,
    });
    deadline.start(TABLE_MS, () => finish(new CasterError('noAnswer')));
  });
}

/** Looks for one mountpoint in a source table that comes in pieces, and keeps only the end of the latest piece. */
export class TableSearch {
  private readonly record: string;
  private tail = '\n';
  private size = 0;

  constructor(mountpoint: string) {
    this.record = Buffer.from(`\nSTR;${mountpoint.replace(/^\/+/, '')};`).toString('latin1');
  }

  /** Returns why the caster has sent its table, once that is known. */
  push(piece: Buffer): 'listedButRefused' | 'noMountpoint' | null {
    const text = this.tail + piece.toString('latin1');
    this.tail = text.slice(-this.record.length - TABLE_END.length);
    this.size += piece.length;
    if (text.includes(this.record)) return 'listedButRefused';
    return text.includes(`\n${TABLE_END}`) || this.size > MAX_TABLE_BYTES ? 'noMountpoint' : null;
  }
}
