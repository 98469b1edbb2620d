import type { Node } from 'node-red';
import { MAX_STREAMS } from '../../lib/util/lru-table';
import type { Runtime } from './runtime';

const WARN_EVERY_MS = 60_000;

/**
 * Returns a function that warns when a node forgets its longest idle topic to stay within `MAX_STREAMS`. The warning is
 * rate-limited, because a flow with a new topic in each message would flood the log.
 */
export function evictionWarning(runtime: Runtime, node: Node): (name: string) => void {
  let warnedAt = -Infinity;
  return (name) => {
    if (runtime.clock.now() - warnedAt < WARN_EVERY_MS) return;
    warnedAt = runtime.clock.now();
    node.warn(runtime.say({ key: 'log.evicted', values: { name, limit: MAX_STREAMS } }));
  };
}
