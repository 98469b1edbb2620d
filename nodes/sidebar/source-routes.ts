// Registers the routes that read across all sources.
import { MAX_VERTICES, MAX_ZONES, countVertices, type Zone } from '../../lib/motion/zones';
import type { Runtime } from '../shared/runtime';
import type { SourceProvider } from '../shared/sources';
import type { DeployedReceiver } from './deployed-receiver';
import { listSources } from './source-list';

const textIn = (parameter: unknown): string | null => (typeof parameter === 'string' ? parameter : null);

/** Returns each zone once, up to the limits of one node, which are as much as a browser draws. */
function zonesOf(providers: SourceProvider[]): Zone[] {
  const zones = new Map<string, Zone>();
  let vertices = 0;
  for (const provider of providers) {
    for (const { key, zone } of provider.geofences?.() ?? []) {
      if (zones.has(key)) continue;
      vertices += countVertices([zone]);
      if (zones.size === MAX_ZONES || vertices > MAX_VERTICES) return [...zones.values()];
      zones.set(key, zone);
    }
  }
  return [...zones.values()];
}

export function registerSourceRoutes({ RED, sources, clock }: Runtime, deployed: Map<string, DeployedReceiver>): void {
  const mayRead = RED.auth.needsPermission('geos.read');

  RED.httpAdmin.get('/geos/sources', mayRead, ({ query }, response) => {
    const nodeId = textIn(query.node);
    const receivers = nodeId === null ? [...deployed.values()].map((each) => each.facts()) : [];
    const topics = sources.providers(nodeId).flatMap((provider) => provider.facts());
    response.json(listSources(receivers, topics, textIn(query.filter) ?? ''));
  });

  RED.httpAdmin.get('/geos/zones', mayRead, (_request, response) => {
    response.json(zonesOf(sources.providers()));
  });

  RED.httpAdmin.get('/geos/position', mayRead, (_request, response) => {
    for (const { receiver, lastGood } of deployed.values()) {
      const { name, freshness, device } = receiver;
      const position = lastGood.positionAt(clock.now());
      if (position && freshness === 'fresh' && device.lastFix?.valid && device.lastFix.doubts.length === 0)
        return void response.json({ name, lat: position.lat, lon: position.lon, age: position.age });
    }
    response.sendStatus(204);
  });
}
