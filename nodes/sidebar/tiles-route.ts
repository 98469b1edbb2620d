import type { Runtime } from '../shared/runtime';

/** Describes the server of the maps' streets. `url` is `null` unless settings.js replaces openstreetmap.org. */
export interface TileServer {
  url: string | null;
  attribution: string;
}

export function registerTilesRoute({ RED }: Runtime): void {
  RED.httpAdmin.get('/geos/tiles', RED.auth.needsPermission('geos.read'), (_request, response) => {
    const { geosTileUrl: url, geosTileAttribution = '' } = RED.settings as unknown as Record<string, unknown>;
    response.json({ url: url ? String(url) : null, attribution: String(geosTileAttribution) } satisfies TileServer);
  });
}
