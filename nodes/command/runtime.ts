import { checked, GeosError } from '../../lib/errors';
import { parseRequest, type Step, wireText } from '../../lib/protocol/request';
import { guardProtocol } from '../../lib/control/plan';
import type { Receiver } from '../../lib/receiver';
import { type Message, onClose, onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { COMMAND_PROPERTIES } from './properties';

async function act(action: unknown, receiver: Receiver | undefined): Promise<void> {
  if (action !== 'connect' && action !== 'disconnect') {
    const value = typeof action === 'string' ? action.slice(0, 60) : typeof action;
    throw new GeosError('GEOS_BAD_COMMAND', 'badValue', { name: 'msg.action', value, allowed: 'connect, disconnect' });
  }
  if (!receiver) throw new GeosError('GEOS_NOT_CONNECTED', 'noReceiver');
  if (action === 'connect') receiver.connect();
  else await receiver.disconnect();
}

export function registerCommand(runtime: Runtime): void {
  runtime.register('geos-command', COMMAND_PROPERTIES, (node, options) => {
    let receiver: Receiver | undefined;
    const onlyEncodes = options.receiver === '';
    const status = new StatusLine(node);
    const unanswered = new Set<Promise<void>>();
    let isClosing = false;

    const encode = (steps: Step[]): string => {
      if (!options.allowLockout) guardProtocol(steps);
      return steps.map(({ command }) => wireText(command.mnemonic)).join('');
    };

    const answer = async (message: Message): Promise<Message | null> => {
      if (isClosing) throw new GeosError('GEOS_NOT_CONNECTED', 'nodeClosed');
      if (message.action !== undefined) return act(message.action, receiver).then(() => null);
      const steps = checked(() => parseRequest(options.commands.length > 0 ? options.commands : message.payload));
      if (onlyEncodes) return Object.assign(message, { payload: encode(steps) });
      if (!receiver) throw new GeosError('GEOS_NOT_CONNECTED', 'noReceiver');
      const { name, commander } = receiver;
      const results = await commander.request(steps, options.allowLockout, node);
      status.show('green', results.some(({ outcome }) => outcome === 'sent') ? 'sent' : 'confirmed');
      return Object.assign(message, {
        topic: name,
        payload: { results: results.map((result) => structuredClone(result)) },
      });
    };

    onInput(node, (message, send, done) => {
      const answering = answer(message)
        .then(
          (result) => {
            if (result) send(result);
            done();
          },
          (error: unknown) => {
            if (receiver?.connection.state === 'connected') status.show('red', 'commandFailed');
            done(runtime.forCatch(error));
          },
        )
        .finally(() => unanswered.delete(answering));
      unanswered.add(answering);
    });

    if (onlyEncodes) return;
    const showLink = (): void => status.showLink();
    runtime.useReceiver(node, options.receiver, (attached) => {
      receiver = status.receiver = attached;
      attached?.connection.on('state', showLink);
      showLink();
      return () => attached?.connection.off('state', showLink);
    });
    onClose(node, () => {
      isClosing = true;
      return Promise.all(unanswered);
    });
  });
}
