import type { Here } from '../properties';

/** Fetches the last position that a zone node has seen or, if there is none, the position of a receiver. */
export async function findHere(nodeId: string): Promise<Here | null> {
  const get = (url: string): Promise<Here | null> =>
    Promise.resolve<Here | undefined>($.ajax({ url, dataType: 'json', cache: false })).then(
      (here) => here ?? null,
      () => null,
    );
  return (await get(`geos/zones/here?node=${encodeURIComponent(nodeId)}`)) ?? get('geos/position');
}
