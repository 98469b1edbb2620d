import type { Cancel } from '../../lib/util/clock';
import { copyFix, DEFAULT_NAME, type Fix } from '../../lib/fixes/fix';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';
import { typeFilter } from '../shared/output-properties';
import { type Message, onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { checkFixes } from './fixes';
import { LatestFix } from './latest-fix';
import { IN_PROPERTIES, type InOptions, isOnRequest } from './properties';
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
    let answer: () => Message;

    const start = (receiver: Receiver, output: ReceiverOutput): Cancel => {
      if (options.output !== 'fix') return sendData(options, receiver, output, status);
      if (!options.onRequest) {
        return checkFixes(runtime, node, options, receiver, status, (_, passed) => {
          if (passed) output.send(copyFix(passed, options.satellites));
        });
      }
      const latest = new LatestFix(receiver.name, options, runtime.clock);
      answer = () => output.propertiesFor(latest.answer());
      const unthinned = { ...options, minInterval: 0, minDistance: 0 };
      return checkFixes(runtime, node, unthinned, receiver, status, (...checked) => latest.add(...checked));
    };

    runtime.useReceiver(node, options.receiver, (receiver) => {
      status.receiver = receiver;
      status.showLink();
      // A request is answered with no receiver too, because an HTTP client would otherwise wait for ever.
      answer = () => ({ payload: new LatestFix(DEFAULT_NAME, options, runtime.clock).answer() });
      if (!receiver) return;
      receiver.connection.on('state', onState);
      const output = new ReceiverOutput(node, options.receiver, receiver);
      const stop = start(receiver, output);
      return () => {
        receiver.connection.off('state', onState);
        stop();
        output.close();
      };
    });

    if (!isOnRequest(options)) return;
    onInput(node, (message, send, done) => {
      send(Object.assign(message, answer()));
      done();
    });
  });
}
