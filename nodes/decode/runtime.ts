import type { Node } from 'node-red';
import { GeosError } from '../../lib/errors';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { StreamTable } from '../../lib/stream-table';
import { evictionWarning } from '../shared/eviction';
import { typeFilter } from '../shared/output-properties';
import { type Done, onInput, type Runtime, topicOf } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { Backlog } from './backlog';
import { type Input, readInput } from './input';
import { DECODE_PROPERTIES, type DecodeOptions } from './properties';
import { Stream, type StreamSink } from './stream';

function sinkFor(runtime: Runtime, node: Node, options: DecodeOptions): StreamSink {
  const status = new StatusLine(node);
  let isDecoding = false;
  return {
    isWanted: typeFilter(options),
    clone: (message) => runtime.RED.util.cloneMessage(message),
    result(message) {
      node.send(message);
      if (!isDecoding) status.show('green', 'decoding');
      isDecoding = true;
    },
    refused: (message) => node.send([null, message]),
    noNmea(cause, name) {
      node.warn(runtime.say({ key: `noNmea.${cause}`, values: { name } }));
      status.show('yellow', 'noNmea', 'ring');
      isDecoding = false;
    },
  };
}

export function registerDecode(runtime: Runtime): void {
  runtime.register('geos-decode', DECODE_PROPERTIES, (node, options) => {
    const sink = sinkFor(runtime, node, options);
    const warnOfEviction = evictionWarning(runtime, node);
    const streams = new StreamTable(
      (name) => new Stream(name, options, sink),
      (stream, name) => {
        stream.flush();
        stream.stop();
        warnOfEviction(name);
      },
    );
    const backlog = new Backlog();
    /** The last message of each stream that is still in the backlog. */
    const latest = new Map<string, Input>();
    /** The file-in node ends some files with a part that has no topic. */
    const sequences = new StreamTable<{ name: string | null }>(() => ({ name: null }));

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
      let mustReset = input.reset;
      const isWaiting = backlog.add({
        data: input.data,
        read(slice) {
          if (mustReset) streams.remove(name)?.stop();
          mustReset = false;
          streams.use(name).read(slice, input);
        },
        finish() {
          if (latest.get(name) === input) latest.delete(name);
          streams.use(name).finish(input, latest.has(name));
        },
        done,
      });
      if (!isWaiting) return;
      latest.set(name, input);
      streams.find(name)?.holdOpen();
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
      for (const stream of streams.all()) stream.stop();
    });
  });
}
