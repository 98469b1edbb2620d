import { GeosError } from '../util/errors';

/** Bounds the memory and the delay when flows send requests faster than the receiver takes them. */
const MAX_REQUESTS = 100;

interface Job {
  owner: object | null;
  abort: AbortController;
  run(): Promise<void>;
  reject(error: GeosError): void;
}

/** Runs one job at a time, in order. Each job's promise settles exactly once. */
export class JobQueue {
  /** The first job is the one that is running. */
  private jobs: Job[] = [];

  get isBusy(): boolean {
    return this.jobs.length > 0;
  }

  /** Queues a job. Background jobs, such as status polls, have a `null` owner and do not count towards the limit. */
  add<Result>(owner: object | null, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (owner !== null && this.jobs.filter((job) => job.owner !== null).length >= MAX_REQUESTS) {
      return Promise.reject(new GeosError('GEOS_BUSY', 'busy', { limit: MAX_REQUESTS }));
    }
    return new Promise((resolve, reject) => {
      const abort = new AbortController();
      this.jobs.push({ owner, abort, reject, run: () => work(abort.signal).then(resolve, reject) });
      if (this.jobs.length === 1) void this.runAll();
    });
  }

  /**
   * Aborts the jobs of one owner, the background jobs (`null`), or all jobs. `key` names a text under `errors` in the
   * message catalog.
   */
  abort(key: string, owner?: object | null): void {
    const reason = (): GeosError => new GeosError('GEOS_NOT_CONNECTED', key);
    const isSelected = (job: Job): boolean => owner === undefined || job.owner === owner;
    const [running, ...waiting] = this.jobs;
    if (this.jobs.length === 0) return;
    if (isSelected(running)) running.abort.abort(reason());
    this.jobs = [running, ...waiting.filter((job) => !isSelected(job))];
    // Queued jobs are rejected after the running job has settled, so that results keep their order.
    setImmediate(() => waiting.filter(isSelected).forEach((job) => job.reject(reason())));
  }

  private async runAll(): Promise<void> {
    while (this.jobs.length > 0) {
      await this.jobs[0].run();
      this.jobs.shift();
    }
  }
}
