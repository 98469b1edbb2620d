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
