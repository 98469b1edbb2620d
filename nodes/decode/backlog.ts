import { GeosError } from '../../lib/util/errors';
import type { Done } from '../shared/runtime';
import { MAX_BYTES } from './input';

/** Read in one turn of the event loop. Its messages reach the next nodes before another slice is read. */
const SLICE_BYTES = 16 * 1024;
/** What a waiting message is taken to cost beyond its payload, so that empty ones cannot pile up either. */
const OVERHEAD_BYTES = 256;

export interface Work {
  data: Uint8Array | string;
  read(slice: Uint8Array): void;
  finish(): void;
  done: Done;
}

function bytesOf(data: Uint8Array | string, from: number, to: number): Uint8Array {
  if (typeof data === 'string') return Buffer.from(data.slice(from, to));
  return from === 0 && to >= data.length ? data : data.subarray(from, to);
}

/** Reads messages in their order: small ones at once, large ones a slice at a time. */
export class Backlog {
  /** Two stacks, since `shift` on a long array takes time in step with its length. */
  private newer: Work[] = [];
  private older: Work[] = [];
  private offset = 0;
  private bytes = 0;
  private next: NodeJS.Immediate | null = null;

  /** Says whether the work has to wait. */
  add(work: Work): boolean {
    const { length } = work.data;
    if (this.next === null && length <= SLICE_BYTES) {
      work.read(bytesOf(work.data, 0, length));
      work.finish();
      work.done();
      return false;
    }
    if (this.next !== null && this.bytes + length > MAX_BYTES) throw new GeosError('GEOS_BUSY', 'backlogFull');
    this.newer.push(work);
    this.bytes += length + OVERHEAD_BYTES;
    this.next ??= setImmediate(() => this.turn());
    return true;
  }

  abandon(error: () => Error): void {
    if (this.next) clearImmediate(this.next);
    const waiting = [...this.older.reverse(), ...this.newer];
    this.next = null;
    this.older = [];
    this.newer = [];
    for (const { done } of waiting) done(error());
  }

  private turn(): void {
    for (let budget = SLICE_BYTES; budget > 0;) {
      if (this.older.length === 0) [this.older, this.newer] = [this.newer.reverse(), []];
      const work = this.older.at(-1);
      if (!work) return void (this.next = null);
      const end = Math.min(work.data.length, this.offset + SLICE_BYTES);
      work.read(bytesOf(work.data, this.offset, end));
      budget -= end - this.offset + OVERHEAD_BYTES / 4;
      this.offset = end;
      if (end < work.data.length) break;
      this.older.pop();
      this.offset = 0;
      this.bytes -= end + OVERHEAD_BYTES;
      work.finish();
      work.done();
    }
    this.next = setImmediate(() => this.turn());
  }
}
