import type { Node, NodeStatusFill } from 'node-red';
import { Corrections, type Situation } from '../../lib/corrections/corrections';
import type { NtripSettings, Refusal } from '../../lib/corrections/ntrip-client';
import { rtcmType } from '../../lib/corrections/rtcm-framer';
import { GeosError } from '../../lib/util/errors';
import { type Message, onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { casterOf, type Login } from './caster-settings';
import { type Deployed, registerMountpointsRoute } from './mountpoints-route';
import { CORRECTIONS_PROPERTIES, CREDENTIALS } from './properties';
import { ProblemLog } from './problem-log';

/** This is about an hour of corrections. A larger message would block the runtime for seconds. */
const MAX_PAYLOAD_BYTES = 4 * 1024 * 1024;

function bytesOf({ payload }: Message, ntrip: NtripSettings | null): Uint8Array {
  if (ntrip) throw new GeosError('GEOS_UNSUPPORTED', 'correctionsFromCaster');
  if (!(payload instanceof Uint8Array))
    throw new GeosError('GEOS_BAD_PAYLOAD', 'correctionsNotBytes', {
      type: payload === null ? 'null' : typeof payload,
    });
  if (payload.length > MAX_PAYLOAD_BYTES) throw new GeosError('GEOS_TOO_LARGE', 'correctionsTooLarge');
  return payload;
}

function show(status: StatusLine, { name, remedy }: Situation): void {
  // Yellow is for what may clear by itself, and red for what needs the user.
  const isTransient = remedy === null || name === 'slowLink' || name === 'dropped' || name === 'needsPosition';
  const fill: NodeStatusFill = name === 'streaming' ? 'green' : isTransient ? 'yellow' : 'red';
  status.show(fill, `corrections.${name}`, name === 'streaming' || name === 'slowLink' ? 'dot' : 'ring');
}

export function registerCorrections(runtime: Runtime): void {
  const { RED, say, clock } = runtime;
  const deployed = new Map<string, Deployed>();
  /**
   * Keeps each node's last failed attempt (refusal) across deploys, because casters ban clients that retry too soon. It
   * applies only while the request is unchanged, so a corrected password is tried at once.
   */
  const refusals = new Map<string, { requestKey: string; refusal: Refusal }>();
  registerMountpointsRoute(runtime, deployed);

  const setUp = (node: Node, options: Deployed['options']): void => {
    const { mountpoint, sendPosition } = options;
    const login: Login = node.credentials ?? {};
    const ntrip =
      options.source === 'ntrip' ? { caster: casterOf(RED, options, login), mountpoint, sendPosition } : null;
    const requestKey = JSON.stringify([options.host, options.port, options.tls, mountpoint, login]);
    const status = new StatusLine(node, runtime);
    const log = new ProblemLog(node, say, clock);
    const topicFields = ntrip ? { topic: mountpoint } : {};
    /** Each frame that is sent copies the properties of this message. */
    let template: Partial<Message> = topicFields;

    const corrections = new Corrections({
      ntrip,
      toReceiver: options.toReceiver && options.receiver !== '',
      clock,
      onFrame(payload) {
        const message: Message = { ...RED.util.cloneMessage(template), payload, rtcmType: rtcmType(payload) };
        node.send([message, null]);
      },
      // The report is the stream's state and counters. The situation is its main problem, with the remedy if any.
      onReport(report, situation) {
        // Such a node may serve only its first output, so its messages show no fault.
        if (situation.name === 'streaming' && options.toReceiver && options.receiver === '')
          status.show('yellow', 'noReceiver', 'ring');
        else show(status, situation);
        log.record(situation);
        node.send([null, { ...topicFields, payload: { ...report, text: situation.remedy && say(situation.remedy) } }]);
      },
    });
    onInput(node, (message, _send, done) => {
      try {
        const bytes = bytesOf(message, ntrip);
        template = { ...message, payload: null };
        corrections.push(bytes);
      } catch (error) {
        return done(runtime.forCatch(error));
      }
      done();
    });

    // The start is deferred, because the nodes wired to this one may not exist yet and would miss the first report.
    const earlier = refusals.get(node.id);
    const cancelStart = clock.after(0, () =>
      corrections.start(earlier?.requestKey === requestKey ? earlier.refusal : null),
    );
    deployed.set(node.id, { options, login });
    node.on('close', (isRemoved: boolean, done: () => void) => {
      const { refusal } = corrections;
      cancelStart();
      corrections.stop();
      deployed.delete(node.id);
      if (isRemoved) refusals.delete(node.id);
      else if (refusal) refusals.set(node.id, { requestKey, refusal });
      done();
    });
    // `sendPosition` needs a receiver, so it is looked up even if none is set, and its absence shows as a fault.
    if (options.receiver !== '' || ntrip?.sendPosition)
      runtime.useReceiver(node, options.receiver, (receiver) => corrections.serve(receiver));
  };
  runtime.register('geos-corrections', CORRECTIONS_PROPERTIES, setUp, { credentials: CREDENTIALS });
}
