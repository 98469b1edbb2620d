import type { Cancel } from '../../lib/util/clock';
import type { Fix } from '../../lib/fixes/fix';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';
import { typeFilter } from '../shared/output-properties';
import type { Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { sendFixes } from './fixes';
import { IN_PROPERTIES, type InOptions } from './properties';
import { ReceiverOutput } from './receiver-output';

/** Sends a receiver's output as sentences, lines or bytes. */
function sendData(options: InOptions, { connection }: Receiver, output: ReceiverOutput, status: StatusLine): Cancel {
  const isWanted = typeFilter(options);
  const onBytes = (chunk: Uint8Array): void => {
    if (options.output === 'bytes') output.send(Buffer.from(chunk));
  };
  const onSentence = (sentence: Sentence): void => {
    if (options.output === 'bytes' || !isWanted(sentence)) return;
    output.send(options.output === 'raw' ? `${sentence.raw}\r\n` : structuredClone(sentence));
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
      const output = new ReceiverOutput(node, options.receiver, receiver);
      const stop =
        options.output === 'fix'
          ? sendFixes(runtime, node, options, receiver, output, status)
          : sendData(options, receiver, output, status);
      return () => {
        receiver.connection.off('state', onState);
        stop();
        output.close();
      };
    });
  });
}
