import type { Node } from 'node-red';
import { MAX_STREAMS } from '../../lib/util/lru-table';
import type { Text } from '../../lib/util/text';
import type { Runtime } from './runtime';

const MINUTE_MS = 60_000;
/** A few sources with a problem are each named, but a whole fleet does not flood the log. */
export const PROBLEM_WARNINGS_PER_MINUTE = 10;

/** Returns a function that logs a warning, and drops those beyond `perMinute`. */
export function limitedWarning(runtime: Runtime, node: Node, perMinute: number): (text: Text) => void {
  let minute = { start: -Infinity, count: 0 };
  return (text) => {
    const now = runtime.clock.now();
    if (now - minute.start >= MINUTE_MS) minute = { start: now, count: 0 };
    if (++minute.count <= perMinute) node.warn(runtime.say(text));
  };
}

/**
 * Returns a function that warns when a node forgets its longest idle topic to stay within `MAX_STREAMS`. The warning is
 * rate-limited, because a flow with a new topic in each message would flood the log.
 */
export function evictionWarning(runtime: Runtime, node: Node): (name: string) => void {
  const warn = limitedWarning(runtime, node, 1);
  return (name) => warn({ key: 'log.evicted', values: { name, limit: MAX_STREAMS } });
}
