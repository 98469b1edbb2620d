import { checked, type ErrorCode, GeosError } from '../../lib/util/errors';
import { parseRequest, type RequestStep, wireText } from '../../lib/protocol/request';
import { refuseBinaryProtocol } from '../../lib/control/plan';
import type { Receiver } from '../../lib/receiver';
import { type Message, onClose, onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { COMMAND_PROPERTIES } from './properties';

const ACTIONS = new Map<unknown, (receiver: Receiver, payload: unknown) => Promise<void> | void>([
  ['connect', (receiver) => receiver.connect()],
  ['disconnect', (receiver) => receiver.disconnect()],
  ['simulate', (receiver, payload) => receiver.simulate(payload)],
]);

/** Maps error codes to status keys. For any other error, the node shows the status of the link. */
const FAILURES: Partial<Record<ErrorCode, string>> = {
  GEOS_BAD_COMMAND: 'commandFailed.badCommand',
  GEOS_LOCKOUT: 'commandFailed.lockout',
  GEOS_UNSUPPORTED: 'commandFailed.unsupported',
  GEOS_TIMEOUT: 'commandFailed.timeout',
  GEOS_NOT_CONFIRMED: 'commandFailed.notConfirmed',
  GEOS_BUSY: 'commandFailed.busy',
};

async function runAction({ action, payload }: Message, receiver: Receiver | undefined): Promise<void> {
  const run = ACTIONS.get(action);
  if (!run) {
    // The value is quoted in the error, so a long one is cut short.
    const value = typeof action === 'string' ? action.slice(0, 60) : typeof action;
    const allowed = [...ACTIONS.keys()].join(', ');
    throw new GeosError('GEOS_BAD_COMMAND', 'badValue', { name: 'msg.action', value, allowed });
  }
  if (!receiver) throw new GeosError('GEOS_NOT_CONNECTED', 'noReceiver');
  await run(receiver, payload);
}

export function registerCommand(runtime: Runtime): void {
  runtime.register('geos-command', COMMAND_PROPERTIES, (node, options) => {
    let receiver: Receiver | undefined;
    // Without a receiver, the node outputs the commands' text for another node to send.
    const onlyEncodes = options.receiver === '';
    const status = new StatusLine(node, runtime);
    const pending = new Set<Promise<void>>();
    let isClosing = false;

    const encode = (steps: RequestStep[]): string => {
      // No documented command leads back from the binary protocol, so it needs the user's permission.
      if (!options.allowLockout) refuseBinaryProtocol(steps);
      status.show('green', 'encoded');
      return steps.map(({ command }) => wireText(command.mnemonic)).join('');
    };

    const handle = async (message: Message): Promise<Message | null> => {
      if (isClosing) throw new GeosError('GEOS_NOT_CONNECTED', 'nodeClosed');
      if (message.action !== undefined) {
        await runAction(message, receiver);
        status.showLink();
        return null;
      }
      const steps = checked(() => parseRequest(options.commands.length > 0 ? options.commands : message.payload));
      if (onlyEncodes) return Object.assign(message, { payload: encode(steps) });
      if (!receiver) throw new GeosError('GEOS_NOT_CONNECTED', 'noReceiver');
      const { name, commander } = receiver;
      const results = await commander.request(steps, options.allowLockout, node);
      // A command whose effect cannot be read back is only `sent`, and never `confirmed`.
      status.show('green', results.some(({ outcome }) => outcome === 'sent') ? 'sent' : 'confirmed');
      return Object.assign(message, {
        topic: name,
        payload: { results: results.map((result) => structuredClone(result)) },
      });
    };

    const showFailure = (error: unknown): void => {
      const failure = error instanceof GeosError ? FAILURES[error.code] : undefined;
      // A fault of the link is the likelier cause, so it is shown instead.
      if (failure && !receiver?.connection.fault) status.show('red', failure);
      else if (!onlyEncodes) status.showLink();
    };

    onInput(node, (message, send, done) => {
      const request = handle(message)
        .then(
          (result) => {
            if (result) send(result);
            done();
          },
          (error: unknown) => {
            showFailure(error);
            done(runtime.forCatch(error));
          },
        )
        .finally(() => pending.delete(request));
      pending.add(request);
    });

    if (onlyEncodes) return;
    const showLink = (): void => status.showLink();
    runtime.useReceiver(node, options.receiver, (attached) => {
      receiver = status.receiver = attached;
      attached?.connection.on('state', showLink);
      // This node writes to the receiver anyway, so a silent receiver may also be queried to see if it is alive.
      const disallowQueries = attached?.allowQueries();
      showLink();
      return () => {
        disallowQueries?.();
        attached?.connection.off('state', showLink);
      };
    });
    onClose(node, () => {
      isClosing = true;
      return Promise.all(pending);
    });
  });
}
