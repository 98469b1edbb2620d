import { QUALITIES } from '../../lib/protocol/quality';
import type { Text } from '../../lib/util/text';
import { countedStatus, DISTANCE_STATUSES, distanceStatus } from '../shared/counted-status';
import { RED, say } from './red';

/** Returns the statuses that an English text may have been made from. */
function candidatesFor(english: string): Text[] {
  const sats = /, (\d+) sats$/.exec(english)?.[1];
  if (sats !== undefined)
    return QUALITIES.flatMap(({ name }) =>
      [false, true].map((isSimulated) => countedStatus(name, Number(sats), isSimulated)),
    );
  const [, error, limit] = /(\d+) > ([\d.]+) m$/.exec(english) ?? [];
  if (error) return [{ key: 'status.held.settling', values: { error, limit } }];
  const km = /([\d.]+) km/.exec(english)?.[1];
  if (km === undefined) return [];
  return DISTANCE_STATUSES.map((kind) => distanceStatus(kind, Number(km) * 1000, parseInt(english)));
}

/**
 * Translates statuses such as "fix, 9 sats". Node-RED translates only a bare catalog key, which cannot hold a number.
 */
export function translateCountedStatuses(): void {
  RED.comms.subscribe('status/#', (topic: string, status: { text?: string }) => {
    const node = RED.nodes.node(topic.split('/')[1]);
    const original = candidatesFor(status.text ?? '').find((text) => say(text, 'en-US') === status.text);
    if (!node || !original || say(original) === status.text) return;
    status.text = say(original);
    RED.view.redrawStatus(Object.assign(node, { dirtyStatus: true }));
  });
}
