import type { Node } from 'node-red';
import { GeosError } from '../../lib/util/errors';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { LruTable } from '../../lib/util/lru-table';
import { evictionWarning } from '../shared/eviction';
import { FixGates } from '../shared/fix-gates';
import { typeFilter } from '../shared/output-properties';
import { type Done, onInput, type Runtime, topicOf } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { Backlog } from './backlog';
import { type Input, readInput } from './input';
import { DECODE_PROPERTIES, type DecodeOptions } from './properties';
import { Stream, type StreamSink } from './stream';
import { Streams } from './streams';

function sinkFor(runtime: Runtime, node: Node, options: DecodeOptions): StreamSink {
  const status = new StatusLine(node, runtime.clock);
  let isDecoding = false;
  const showWorking = (): void =>
    gates.notice ? status.show('yellow', gates.notice) : status.show('green', 'decoding');
  const gates = new FixGates(runtime, node, options, showWorking);
  return {
    gates,
    isWanted: typeFilter(options),
    clone: (message) => runtime.RED.util.cloneMessage(message),
    result(message) {
      node.send(message);
      if (!isDecoding) showWorking();
      isDecoding = true;
    },
    refused: (message) => node.send([null, message]),
    noNmea(cause, name) {
      node.warn(runtime.say({ key: `noNmea.${cause}`, values: { name } }));
      status.show('yellow', 'noNmea', 'ring');
      isDecoding = false;
    },
    onlyBadFields({ detail, raw }, name) {
      const [sentence] = raw.slice(1).split(/[,*]/);
      node.warn(runtime.say({ key: 'log.onlyBadFields', values: { name, field: detail ?? '', sentence } }));
      status.show('yellow', 'badFields', 'ring');
      isDecoding = false;
    },
  };
}

export function registerDecode(runtime: Runtime): void {
  runtime.register('geos-decode', DECODE_PROPERTIES, (node, options) => {
    const sink = sinkFor(runtime, node, options);
    const streams = new Streams({
      nameBySender: options.nameBySender,
      open: (name) => new Stream(name, options, sink, runtime.clock),
      clock: runtime.clock,
      onSecondSender(name, address) {
        const key = address === '' ? 'log.secondSession' : 'log.secondSender';
        if (!options.nameBySender) node.warn(runtime.say({ key, values: { name, address } }));
      },
      onEvicted: evictionWarning(runtime, node),
    });
    const backlog = new Backlog();
    /** The last message of each stream that is still in the backlog. */
    const latest = new Map<string, Input>();
    /** The file-in node ends some files with a part that has no topic. */
    const sequences = new LruTable<{ name: string | null }>(() => ({ name: null }));

    const nameOf = ({ rest, sequence, flush }: Input): string => {
      let name = topicOf(rest);
      if (sequence !== null) {
        const known = sequences.use(sequence);
        name = known.name = name ?? known.name;
        if (flush) sequences.remove(sequence);
      }
      return name ?? (options.name || DEFAULT_NAME);
    };

    const decode = (input: Input, done: Done): void => {
      const name = nameOf(input);
      const key = input.origin === null ? name : `${name}\0${input.origin.session}`;
      let stream: Stream | undefined;
      const isWaiting = backlog.add({
        data: input.data,
        read: (slice) => (stream ??= streams.begin(name, input, slice)).read(slice, input),
        finish() {
          if (latest.get(key) === input) latest.delete(key);
          stream?.finish(input, latest.has(key));
          streams.end(name, input);
        },
        done,
      });
      if (!isWaiting) return;
      latest.set(key, input);
      streams.find(name, input)?.holdOpen();
    };

    onInput(node, (message, _send, done) => {
      try {
        decode(readInput(message), done);
      } catch (error) {
        done(runtime.forCatch(error));
      }
    });
    node.on('close', () => {
      backlog.abandon(() => runtime.forCatch(new GeosError('GEOS_CLOSED', 'nodeClosed')));
      streams.stop();
    });
  });
}
