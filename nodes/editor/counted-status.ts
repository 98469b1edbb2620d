import { QUALITIES } from '../../lib/protocol/quality';
import { countedStatus } from '../shared/counted-status';
import { RED, say } from './red';

function translate(english: string): string | undefined {
  const sats = /, (\d+) sats$/.exec(english)?.[1];
  if (sats === undefined) return undefined;
  const original = QUALITIES.flatMap(({ name }) =>
    [false, true].map((isSimulated) => countedStatus(name, Number(sats), isSimulated)),
  ).find((text) => say(text, 'en-US') === english);
  return original && say(original);
}

/**
 * Translates statuses such as "fix, 9 sats". Node-RED translates only a bare catalog key, which cannot hold a number.
 */
export function translateCountedStatuses(): void {
  RED.comms.subscribe('status/#', (topic: string, status: { text?: string }) => {
    const node = RED.nodes.node(topic.split('/')[1]);
    const text = translate(status.text ?? '');
    if (!node || text === undefined || text === status.text) return;
    status.text = text;
    RED.view.redrawStatus(Object.assign(node, { dirtyStatus: true }));
  });
}
