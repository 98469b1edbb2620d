import { Timer } from '../../lib/util/clock';
import { copyFix, DEFAULT_NAME } from '../../lib/fixes/fix';
import { FixGate } from '../../lib/fixes/fix-gate';
import { TypeFilter } from '../../lib/fixes/type-filter';
import { verdictOf } from '../../lib/health/verdict';
import { CHECK_MS } from '../../lib/monitor';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';
import { type Message, onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { checkFixes, type Feed } from './fixes';
import { LatestFix } from './latest-fix';
import { IN_PROPERTIES, type InOptions, isOnRequest } from './properties';
import { ReceiverOutput } from './receiver-output';

/** Sends a receiver's output as sentences, lines or bytes. */
function sendData(options: InOptions, receiver: Receiver, output: ReceiverOutput): Feed {
  const { connection, device, clock } = receiver;
  const types = new TypeFilter(options.output === 'bytes' ? [] : options.types);
  const onBytes = (chunk: Uint8Array): void => {
    if (options.output === 'bytes') output.send(Buffer.from(chunk));
  };
  const onSentence = (sentence: Sentence, at: number): void => {
    if (options.output === 'bytes' || !types.passes(sentence, at)) return;
    output.send(options.output === 'raw' ? `${sentence.raw}\r\n` : structuredClone(sentence));
  };
  connection.on('bytes', onBytes).on('sentence', onSentence);
  return {
    verdict() {
      // Such a flow may need no position, so only a present one is described.
      const { freshness } = receiver;
      const position = freshness === 'fresh' ? { freshness, fix: device.lastFix } : null;
      return verdictOf({ ...receiver.linkFacts, position, filter: { notice: types.noticeAt(clock.now()) } });
    },
    stop: () => connection.off('bytes', onBytes).off('sentence', onSentence),
  };
}

export function registerIn(runtime: Runtime): void {
  runtime.register('geos-in', IN_PROPERTIES, (node, options) => {
    const status = new StatusLine(node, runtime);
    let answer: () => Message;

    const start = (receiver: Receiver, output: ReceiverOutput): Feed => {
      if (options.output !== 'fix') return sendData(options, receiver, output);
      const limits = options.onRequest ? { ...options, minInterval: 0, minDistance: 0 } : options;
      const gate = new FixGate(receiver.name, limits, (text) => node.warn(runtime.say(text)));
      if (!options.onRequest) {
        return checkFixes(receiver, gate, options.toWgs84, (_, passed) => {
          if (passed) output.send(copyFix(passed, options.satellites));
        });
      }
      const latest = new LatestFix(receiver.name, options, runtime.clock);
      answer = () => output.propertiesFor(latest.answer());
      return checkFixes(receiver, gate, options.toWgs84, (...checked) => latest.add(...checked));
    };

    runtime.useReceiver(node, options.receiver, (receiver) => {
      status.receiver = receiver;
      status.showLink();
      // A request is answered with no receiver too, because an HTTP client would otherwise wait for ever.
      answer = () => ({ payload: new LatestFix(DEFAULT_NAME, options, runtime.clock).answer() });
      if (!receiver) return;
      const output = new ReceiverOutput(node, options.receiver, receiver);
      const feed = start(receiver, output);
      const show = (): void => status.showVerdict(feed.verdict());
      receiver.connection.on('state', show).on('fix', show);
      const timer = new Timer(runtime.clock);
      timer.repeat(CHECK_MS, show);
      return () => {
        receiver.connection.off('state', show).off('fix', show);
        timer.stop();
        feed.stop();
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
