import { GeosError } from '../util/errors';

/** This bounds the memory of one message and of the whole queue, and still admits a 1 Hz log of a few days. */
const MAX_BYTES = 256 * 1024 * 1024;
/** One turn of the event loop reads this much, so that the results reach the next nodes before more is read. */
export const SLICE_BYTES = 16 * 1024;
/** Each job counts as this much more than its data, so that empty messages cannot pile up without limit. */
const OVERHEAD_BYTES = 256;

interface Job {
  length: number;
  /** Each step decodes one slice of the chunk. */
  steps: Iterator<void>;
  done(error?: GeosError): void;
}

/** Decodes chunks in order: a small one at once, and a large one in slices, one for each turn of the event loop. */
export class ChunkQueue {
  private readonly jobs = new Set<Job>();
  private bytes = 0;
  private nextTurn: NodeJS.Immediate | null = null;

  /** Runs or queues a job, and returns true if it was queued. */
  add(job: Job): boolean {
    if (job.length > MAX_BYTES) throw new GeosError('GEOS_TOO_LARGE', 'tooLarge');
    if (this.nextTurn === null && job.length <= SLICE_BYTES) {
      job.steps.next();
      job.done();
      return false;
    }
    if (this.nextTurn && this.bytes + job.length > MAX_BYTES) throw new GeosError('GEOS_BUSY', 'backlogFull');
    this.jobs.add(job);
    this.bytes += job.length + OVERHEAD_BYTES;
    this.nextTurn ??= setImmediate(() => this.runTurn());
    return true;
  }

  abort(): void {
    if (this.nextTurn) clearImmediate(this.nextTurn);
    this.nextTurn = null;
    for (const job of this.jobs) job.done(new GeosError('GEOS_CLOSED', 'nodeClosed'));
    this.jobs.clear();
  }

  private runTurn(): void {
    let budget = SLICE_BYTES;
    for (const job of this.jobs) {
      if (budget <= 0 || !job.steps.next().done) break;
      this.jobs.delete(job);
      this.bytes -= job.length + OVERHEAD_BYTES;
      // Each job costs a little more than its data, so that one turn ends after at most 256 empty ones.
      budget -= job.length + OVERHEAD_BYTES / 4;
      job.done();
    }
    this.nextTurn = this.jobs.size > 0 ? setImmediate(() => this.runTurn()) : null;
  }
}
