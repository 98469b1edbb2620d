import type { Clock } from './clock';

/**
 * Settles as `work` does, unless `ms` pass first. Then it returns what `onTimeout` returns, or rejects with what
 * `onTimeout` throws. The work is not cancelled, because a call into a driver cannot be.
 */
export async function withTimeout<Result, Fallback>(
  clock: Clock,
  ms: number,
  work: Promise<Result>,
  onTimeout: () => Fallback,
): Promise<Result | Fallback> {
  let cancel = (): void => undefined;
  const expired = new Promise<void>((resolve) => (cancel = clock.after(ms, resolve)));
  try {
    return await Promise.race([work, expired.then(onTimeout)]);
  } finally {
    cancel();
  }
}

/** Waits up to `ms` for `work`, and returns whether the work finished in time. */
export function finishesWithin(clock: Clock, ms: number, work: Promise<unknown>): Promise<boolean> {
  const finished = work.then(() => true);
  return withTimeout(clock, ms, finished, () => false);
}
