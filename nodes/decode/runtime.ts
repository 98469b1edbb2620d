// Wires geos-decode: messages go into lib/ingest, and its results become messages, warnings and the node's status.
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { Ingest } from '../../lib/ingest/ingest';
import { CHECK_MS } from '../../lib/monitor';
import { Timer } from '../../lib/util/clock';
import { evictionWarning, limitedWarning, PROBLEM_WARNINGS_PER_MINUTE } from '../shared/limited-warning';
import { onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { DecodedOutput } from './decoded-output';
import { chunkReader } from './input';
import { DECODE_PROPERTIES } from './properties';
import { StreamsStatus } from './streams-status';

export function registerDecode(runtime: Runtime): void {
  runtime.register('geos-decode', DECODE_PROPERTIES, (node, options) => {
    const readChunk = chunkReader(options.name || DEFAULT_NAME);
    const status = new StreamsStatus(new StatusLine(node, runtime));
    const context = {
      runtime,
      node,
      options,
      status,
      warn: limitedWarning(runtime, node, PROBLEM_WARNINGS_PER_MINUTE),
    };
    const refresh = (): void => status.refresh(runtime.clock.now());
    const timer = new Timer(runtime.clock);
    timer.repeat(CHECK_MS, refresh);
    refresh();
    runtime.sources.add(node, {
      entries: () => [...status.streams],
      factsOf: (stream) => stream.factsAt(runtime.clock.now()),
    });

    const ingest = new Ingest({
      clock: runtime.clock,
      checksum: options.checksum,
      listSatellites: options.satellites,
      nameBySender: options.nameBySender,
      openOutput(name) {
        const output = new DecodedOutput(name, context);
        status.add(output);
        return output;
      },
      onSecondSender(name, address) {
        // Without `nameBySender`, two devices get the same name, and later nodes would take them for one.
        const key = address === '' ? 'log.secondSession' : 'log.secondSender';
        if (!options.nameBySender) node.warn(runtime.say({ key, values: { name, address } }));
      },
      onEvicted: evictionWarning(runtime, node),
    });
    onInput(node, (message, _send, done) => {
      try {
        ingest.add(readChunk(message), (error) => done(error && runtime.forCatch(error)));
      } catch (error) {
        done(runtime.forCatch(error));
      }
    });
    node.on('close', () => {
      timer.stop();
      ingest.stop();
    });
  });
}
