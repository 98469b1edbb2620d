import type { GeofenceRegistry } from '../../lib/motion/geofences/geofence-registry';
import type { Sample } from '../../lib/positions/sample';
import type { Runtime } from '../shared/runtime';

function lastPositions(geofences?: GeofenceRegistry): (Sample & { name: string })[] {
  const devices = geofences?.devices.all() ?? [];
  return devices.flatMap(({ state: { name, lastUsable } }) => (lastUsable ? { ...lastUsable, name } : []));
}

/** Registers the route that gives the last position seen by a node, or else by any. Keys are node ids. */
export function registerHere({ RED, clock }: Runtime, geofencesByNode: Map<string, GeofenceRegistry>): void {
  RED.httpAdmin.get('/geos/zones/here', RED.auth.needsPermission('geos.read'), ({ query }, response) => {
    const own = lastPositions(geofencesByNode.get(String(query.node)));
    const positions = own.length > 0 ? own : [...geofencesByNode.values()].flatMap(lastPositions);
    const last = positions.sort((a, b) => a.arrival - b.arrival).at(-1);
    if (!last) return void response.sendStatus(204);
    const { name, lat, lon, arrival } = last;
    response.json({ name, lat, lon, age: Math.max(0, clock.date() - arrival) / 1000 });
  });
}
