import { checked, GeosError } from '../../lib/util/errors';
import type { Command } from '../../lib/protocol/commands';
import { parseSettings } from '../../lib/protocol/request';
import type { Log } from '../../lib/connection/fault-log';
import { Receiver } from '../../lib/receiver';
import { onClose, type ReceiverNode, type Runtime } from '../shared/runtime';
import { connectorFor } from './connector';
import { RECEIVER_PROPERTIES } from './properties';

/**
 * Returns the commands for the settings that the node restores ("keeps") whenever the receiver differs from them.
 * Invalid settings are logged and left out altogether, so that the receiver still connects.
 */
function keptSettings(settings: unknown, log: Log): Command[] {
  try {
    return checked(() => parseSettings(settings));
  } catch (error) {
    if (!(error instanceof GeosError)) throw error;
    log('error', { key: 'log.notKept', values: { reason: error.text } });
    return [];
  }
}

export function registerReceiver(runtime: Runtime): void {
  const { RED, receivers, clock } = runtime;
  // A flow's command overrides a kept setting until the next deploy, even a partial one that leaves receivers running.
  const dropOverrides = (): void => receivers.byId.forEach(({ reconciler }) => reconciler.dropOverrides());
  runtime.register('geos-receiver', RECEIVER_PROPERTIES, (node: ReceiverNode, options) => {
    const log: Log = (level, text) => node[level === 'info' ? 'log' : level](runtime.say(text));
    // Relative paths are resolved as in Node-RED's file nodes.
    const { fileWorkingDirectory = '' } = RED.settings as { fileWorkingDirectory?: string };
    const receiver = new Receiver({
      name: options.name,
      connector: connectorFor(options, fileWorkingDirectory, clock),
      line: { baudRate: options.baudRate, stopBits: options.stopBits },
      checksum: options.checksum,
      silenceTimeoutMs: options.silenceTimeout * 1000,
      model: options.model,
      kept: keptSettings(options.settings, log),
      clock,
      log,
    });
    node.receiver = receiver;
    // One listener serves all receivers.
    if (receivers.byId.size === 0) RED.events.on('flows:starting', dropOverrides);
    receivers.add(node.id, receiver);
    onClose(node, () => {
      receivers.remove(node.id);
      if (receivers.byId.size === 0) RED.events.off('flows:starting', dropOverrides);
      return receiver.close();
    });
  });
}
