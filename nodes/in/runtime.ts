import type { Node } from 'node-red';
import type { Cancel } from '../../lib/util/clock';
import type { Fix } from '../../lib/fixes/fix';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';
import { typeFilter } from '../shared/output-properties';
import type { Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { sendFixes } from './fixes';
import { IN_PROPERTIES, type InOptions } from './properties';

/** Sends a receiver's output as sentences, lines or bytes. */
function sendData(node: Node, options: InOptions, { connection, name: topic }: Receiver, status: StatusLine): Cancel {
  const { output } = options;
  const isWanted = typeFilter(options);
  const onBytes = (chunk: Uint8Array): void => {
    if (output === 'bytes') node.send({ topic, payload: Buffer.from(chunk) });
  };
  const onSentence = (sentence: Sentence): void => {
    if (output === 'bytes' || !isWanted(sentence)) return;
    node.send({ topic, payload: output === 'raw' ? `${sentence.raw}\r\n` : structuredClone(sentence) });
  };
  const onFix = (fix: Fix): void => {
    if (connection.state === 'connected') status.showQuality(fix.quality);
  };
  connection.on('bytes', onBytes).on('sentence', onSentence).on('fix', onFix);
  return () => connection.off('bytes', onBytes).off('sentence', onSentence).off('fix', onFix);
}

export function registerIn(runtime: Runtime): void {
  runtime.register('geos-in', IN_PROPERTIES, (node, options) => {
    const status = new StatusLine(node, runtime.clock);
    const onState = (): void => status.showLink();
    runtime.useReceiver(node, options.receiver, (receiver) => {
      status.receiver = receiver;
      status.showLink();
      if (!receiver) return;
      receiver.connection.on('state', onState);
      const stop =
        options.output === 'fix'
          ? sendFixes(runtime, node, options, receiver, status)
          : sendData(node, options, receiver, status);
      return () => {
        receiver.connection.off('state', onState);
        stop();
      };
    });
  });
}
