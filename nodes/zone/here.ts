import type { ZoneWatch } from '../../lib/motion/zone-watch/zone-watch';
import type { Runtime } from '../shared/runtime';
import type { Here } from './properties';

/** Registers the route that gives the dialog the last position seen by a node, or else by any. Keys are node ids. */
export function registerHere({ RED }: Runtime, geofencesByNode: Map<string, ZoneWatch>): void {
  RED.httpAdmin.get('/geos/zones/here', RED.auth.needsPermission('geos.read'), ({ query }, response) => {
    const own = geofencesByNode.get(String(query.node))?.sightings() ?? [];
    const sightings =
      own.length > 0 ? own : [...geofencesByNode.values()].flatMap((geofences) => geofences.sightings());
    const last = sightings.sort((a, b) => a.arrival - b.arrival).at(-1);
    if (last) response.json({ name: last.name, lat: last.lat, lon: last.lon } satisfies Here);
    else response.sendStatus(204);
  });
}
