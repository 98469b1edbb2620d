import { listPorts } from '../../lib/link/serial-ports';
import type { Receiver } from '../../lib/receiver';
import type { Runtime } from '../shared/runtime';
import { LiveView } from './live-view';
import type { ReceiverEntry } from './snapshot';

/** The editor's routes. All of them only read. */
export function registerRoutes({ RED, receivers }: Runtime): void {
  const mayRead = RED.auth.needsPermission('geos.read');
  const views = new Map<Receiver, LiveView>();

  RED.httpAdmin.get('/geos/ports', mayRead, (_request, response, next) => {
    listPorts().then((ports) => response.json(ports), next);
  });

  RED.httpAdmin.get('/geos/receivers', mayRead, (_request, response) => {
    response.json(
      [...receivers.byId].map(([id, { name, connector }]): ReceiverEntry => ({ id, name, address: connector.address })),
    );
  });

  RED.httpAdmin.get('/geos/receivers/:id', mayRead, (request, response) => {
    const receiver = receivers.byId.get(String(request.params.id));
    if (!receiver) return void response.sendStatus(404);
    const view = views.get(receiver) ?? new LiveView(receiver, () => views.delete(receiver));
    views.set(receiver, view);
    response.json(view.snapshot());
  });
}
