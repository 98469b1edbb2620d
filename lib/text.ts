import catalog from '../locales/en-US/geos.json';

export type Values = Record<string, string | number>;

/** Something to tell the user: a catalog key, so that the node can put it in their language. */
export interface Text {
  key: string;
  values?: Values;
}

export function inEnglish({ key, values = {} }: Text): string {
  let entry: unknown = catalog;
  for (const part of key.split('.')) entry = (entry as Record<string, unknown> | undefined)?.[part];
  if (typeof entry !== 'string') return key;
  return entry.replace(/__(\w+?)__/g, (placeholder, name: string) => String(values[name] ?? placeholder));
}
