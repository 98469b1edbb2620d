import type { Request, RequestHandler, Response } from 'express';
import { checked, type ErrorCode, GeosError } from '../../lib/util/errors';
import { listPorts } from '../../lib/link/serial-ports';
import { parseRequest } from '../../lib/protocol/request';
import type { Runtime } from '../shared/runtime';
import { currentSettings } from './current-settings';
import { DeployedReceiver } from './deployed-receiver';
import type { ReceiverEntry, Refusal } from './snapshot';
import { registerSourceRoutes } from './source-routes';
import { registerTilesRoute } from './tiles-route';

/**
 * Maps error codes to HTTP statuses. All others are 409, even a timeout, because browsers repeat a request after 408.
 */
const STATUSES: Partial<Record<ErrorCode, number>> = { GEOS_BAD_COMMAND: 400, GEOS_UNSUPPORTED: 422, GEOS_BUSY: 429 };

export function registerRoutes(runtime: Runtime): void {
  const { RED, receivers, say } = runtime;
  const mayRead = RED.auth.needsPermission('geos.read');
  const mayWrite = RED.auth.needsPermission('geos.write');
  const deployed = new Map<string, DeployedReceiver>();

  receivers.on('change', (id) => {
    deployed.get(id)?.stop();
    deployed.delete(id);
    const receiver = receivers.byId.get(id);
    if (receiver) deployed.set(id, new DeployedReceiver(id, receiver));
  });
  registerSourceRoutes(runtime, deployed);
  registerTilesRoute(runtime);

  const refuse = (response: Response, { code, text, sent }: GeosError, status = STATUSES[code] ?? 409): void =>
    void response.status(status).json({ code, message: say(text), text, sent } satisfies Refusal);

  const ofReceiver =
    (answer: (found: DeployedReceiver, response: Response, request: Request) => unknown): RequestHandler =>
    (request, response, next) => {
      const found = deployed.get(String(request.params.id));
      if (!found) return refuse(response, new GeosError('GEOS_NOT_CONNECTED', 'notDeployed'), 404);
      new Promise((resolve) => resolve(answer(found, response, request))).catch((error: unknown) =>
        error instanceof GeosError ? refuse(response, error) : next(error),
      );
    };

  /** Guards against cross-site requests. Any web page can post a form to a Node-RED without a login, but not JSON. */
  const onlyJson: RequestHandler = (request, response, next) =>
    request.is('json') ? next() : refuse(response, new GeosError('GEOS_BAD_COMMAND', 'notJson'), 415);

  RED.httpAdmin.get('/geos/ports', mayRead, (_request, response, next) => {
    listPorts().then((ports) => response.json(ports), next);
  });

  RED.httpAdmin.get('/geos/receivers', mayRead, (_request, response) => {
    response.json(
      [...receivers.byId].map(([id, { name, connector }]): ReceiverEntry => ({ id, name, address: connector.address })),
    );
  });

  RED.httpAdmin.get(
    '/geos/receivers/:id',
    mayRead,
    ofReceiver((found, response) => response.json(found.snapshot())),
  );

  RED.httpAdmin.get(
    '/geos/receivers/:id/settings',
    mayRead,
    ofReceiver(({ receiver }, response) => response.json(currentSettings(receiver))),
  );

  RED.httpAdmin.get(
    '/geos/receivers/:id/capture',
    mayRead,
    ofReceiver(({ capture }, response) =>
      response.attachment('geos-capture.nmea').set('Cache-Control', 'no-store').type('bin').send(capture.bytes),
    ),
  );

  RED.httpAdmin.post(
    '/geos/receivers/:id/commands',
    mayWrite,
    onlyJson,
    ofReceiver(async ({ id, receiver }, response, request) => {
      const steps = checked(() => parseRequest(request.body));
      const commands = steps.map(({ command }) => command.mnemonic);
      const entry = { level: RED.log.AUDIT, event: 'geos.commands', id, commands };
      RED.log.audit(entry, request);
      // `false` refuses the commands that could cut off the connection, such as a switch to the binary protocol.
      response.json({ results: await receiver.commander.request(steps, false, request) });
    }),
  );

  RED.httpAdmin.post(
    '/geos/receivers/:id/simulate',
    mayWrite,
    onlyJson,
    ofReceiver(({ receiver }, response, request) => {
      receiver.simulate(request.body);
      response.json(receiver.simulatedFaults);
    }),
  );
}
