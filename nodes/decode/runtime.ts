// Wires geos-decode: messages go into lib/ingest, and its results become messages, warnings and the node's status.
import type { Node } from 'node-red';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { Ingest } from '../../lib/ingest/ingest';
import type { Diagnosis } from '../../lib/ingest/input-diagnosis';
import type { StreamOutput } from '../../lib/ingest/stream';
import type { Text } from '../../lib/util/text';
import { evictionWarning } from '../shared/limited-warning';
import { FixGates } from '../shared/fix-gates';
import { typeFilter } from '../shared/output-properties';
import { type Message, onInput, type Runtime, topicOf } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { chunkReader } from './input';
import { DECODE_PROPERTIES, type DecodeOptions } from './properties';

function warningFor(diagnosis: Diagnosis, name: string): Text {
  if (diagnosis.cause !== 'bad-fields') return { key: `noNmea.${diagnosis.cause}`, values: { name } };
  const { detail, raw } = diagnosis.example;
  return { key: 'log.onlyBadFields', values: { name, field: detail ?? '', sentence: raw.slice(1).split(/[,*]/)[0] } };
}

function outputOpener(runtime: Runtime, node: Node, options: DecodeOptions): (name: string) => StreamOutput {
  const status = new StatusLine(node, runtime.clock);
  const showDecoding = (): void =>
    gates.statusKey ? status.show('yellow', gates.statusKey) : status.show('green', 'decoding');
  // Each stream has a gate, which holds back the fixes that the user's filters reject. `statusKey` says what is wrong.
  const gates = new FixGates(runtime, node, options, showDecoding);
  const isWanted = typeFilter(options);
  let isDecoding = false;

  return (name) => {
    const gate = gates.open(name);
    let properties: Message = {};
    let isNewStream = false;
    // Output messages must not share objects. A deep copy is slow, so it is made only if a property is an object.
    const wrap = (payload: unknown): Message => {
      for (const key in properties)
        if (typeof properties[key] === 'object')
          return { payload, ...runtime.RED.util.cloneMessage({ ...properties }) };
      return { payload, ...properties };
    };
    const send = (payload: object | string | null): void => {
      if (payload === null) return;
      node.send(isNewStream ? { ...wrap(payload), newStream: true } : wrap(payload));
      isNewStream = false;
      if (!isDecoding) showDecoding();
      isDecoding = true;
    };
    return {
      onChunk(chunk) {
        properties = chunk.properties;
        if (topicOf(properties) === null || (chunk.origin && options.nameBySender)) properties.topic = name;
      },
      onNewStream: () => void (isNewStream = true),
      onFix: options.output === 'fix' ? (fix) => send(gate.pass(fix)) : undefined,
      onSentence(sentence) {
        if (options.output === 'fix' || !isWanted(sentence)) return;
        send(options.output === 'raw' ? `${sentence.raw}\r\n` : sentence);
      },
      onReject: (reject) => node.send([null, wrap(reject)]),
      // A diagnosis says why the input has given no valid sentence.
      onDiagnosis(diagnosis) {
        node.warn(runtime.say(warningFor(diagnosis, name)));
        status.show('yellow', diagnosis.cause === 'bad-fields' ? 'badFields' : 'noNmea', 'ring');
        isDecoding = false;
      },
      close: gate.close,
    };
  };
}

export function registerDecode(runtime: Runtime): void {
  runtime.register('geos-decode', DECODE_PROPERTIES, (node, options) => {
    const readChunk = chunkReader(options.name || DEFAULT_NAME);
    const ingest = new Ingest({
      clock: runtime.clock,
      checksum: options.checksum,
      listSatellites: options.satellites,
      nameBySender: options.nameBySender,
      openOutput: outputOpener(runtime, node, options),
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
    node.on('close', () => ingest.stop());
  });
}
