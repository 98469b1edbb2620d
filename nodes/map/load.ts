export type Maps = typeof import('./main');

let loading: Promise<Maps> | null = null;
let failures = 0;

/** Returns a new URL for each attempt, because a browser caches a module's failure to load. */
function addressOf(extension: string): string {
  return new URL(`resources/node-red-contrib-geos/map.${extension}?try=${failures}`, document.baseURI).href;
}

function loadStyle(href: string): Promise<unknown> {
  return new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href, onload, onerror })),
  );
}

/** Loads the map bundle on first use, because it is far larger than the rest of the editor's code. */
export function loadMaps(): Promise<Maps> {
  return (loading ??= Promise.all([import(addressOf('js')) as Promise<Maps>, loadStyle(addressOf('css'))]).then(
    ([maps]) => maps,
    (error: unknown) => {
      loading = null;
      failures++;
      throw error;
    },
  ));
}
