import type { Here } from '../properties';

/** The last position that a zone node has seen or, before one is deployed, that a receiver has. */
export async function findHere(nodeId: string): Promise<Here | null> {
  const get = (url: string): Promise<Here | null> =>
    Promise.resolve<Here | undefined>($.ajax({ url, dataType: 'json', cache: false })).then(
      (here) => here ?? null,
      () => null,
    );
  return (await get(`geos/zones/here?node=${encodeURIComponent(nodeId)}`)) ?? get('geos/position');
}
