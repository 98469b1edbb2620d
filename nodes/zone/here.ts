import type { GeofenceRegistry } from '../../lib/motion/geofences/geofence-registry';
import type { Runtime } from '../shared/runtime';
import type { Here } from './properties';

function lastPositions(geofences?: GeofenceRegistry): (Here & { arrival: number })[] {
  const devices = geofences?.devices.all() ?? [];
  return devices.flatMap(({ state: { name, lastUsable } }) => (lastUsable ? { ...lastUsable, name } : []));
}

/** Registers the route that gives the dialog the last position seen by a node, or else by any. Keys are node ids. */
export function registerHere({ RED }: Runtime, geofencesByNode: Map<string, GeofenceRegistry>): void {
  RED.httpAdmin.get('/geos/zones/here', RED.auth.needsPermission('geos.read'), ({ query }, response) => {
    const own = lastPositions(geofencesByNode.get(String(query.node)));
    const positions = own.length > 0 ? own : [...geofencesByNode.values()].flatMap(lastPositions);
    const last = positions.sort((a, b) => a.arrival - b.arrival).at(-1);
    if (last) response.json({ name: last.name, lat: last.lat, lon: last.lon } satisfies Here);
    else response.sendStatus(204);
  });
}
