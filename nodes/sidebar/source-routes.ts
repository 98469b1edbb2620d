// Registers the routes that read across all sources.
import { setImmediate } from 'node:timers/promises';
import { MAX_VERTICES, MAX_ZONES, countVertices, type Zone } from '../../lib/motion/zones';
import type { Runtime } from '../shared/runtime';
import type { SourceProvider } from '../shared/sources';
import type { DeployedReceiver } from './deployed-receiver';
import { type SourceList, SourceMerger } from './source-list';

/** The flows get a turn of the event loop after this many topics, so that a large fleet does not delay them. */
const TOPICS_PER_TURN = 1000;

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

  const list = async (filter: string, nodeId: string | null): Promise<SourceList> => {
    const receivers = nodeId === null ? [...deployed.values()].map((each) => each.facts()) : [];
    const merger = new SourceMerger(receivers, filter);
    for (const provider of sources.providers(nodeId)) {
      const entries = provider.entries();
      for (let at = 0; at < entries.length; at += TOPICS_PER_TURN) {
        merger.add(entries.slice(at, at + TOPICS_PER_TURN).map((entry) => provider.factsOf(entry)));
        await setImmediate();
      }
    }
    return merger.list;
  };

  RED.httpAdmin.get('/geos/sources', mayRead, ({ query }, response, next) => {
    list(textIn(query.filter) ?? '', textIn(query.node)).then((answer) => response.json(answer), next);
  });

  RED.httpAdmin.get('/geos/zones', mayRead, (_request, response) => {
    response.json(zonesOf(sources.providers()));
  });

  RED.httpAdmin.get('/geos/position', mayRead, (_request, response) => {
    for (const { receiver, lastGood } of deployed.values()) {
      const { name, device } = receiver;
      const position = lastGood.positionAt(clock.now());
      if (position && device.lastFix?.valid && device.lastFix.doubts.length === 0)
        return void response.json({ name, lat: position.lat, lon: position.lon, age: position.age });
    }
    response.sendStatus(204);
  });
}
