import catalog from '../locales/en-US/geos.json';

export type Values = Record<string, string | number | Text>;

/** Something to tell the user: a catalog key, so that the node can put it in their language. */
export interface Text {
  key: string;
  values?: Values;
}

/** The values of a text, with those that are texts themselves put into words. */
export function plainValues({ values = {} }: Text, say: (text: Text) => string): Record<string, string | number> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, typeof value === 'object' ? say(value) : value]),
  );
}

export function inEnglish(text: Text): string {
  let entry: unknown = catalog;
  for (const part of text.key.split('.')) entry = (entry as Record<string, unknown> | undefined)?.[part];
  if (typeof entry !== 'string') return text.key;
  const values = plainValues(text, inEnglish);
  return entry.replace(/__(\w+?)__/g, (placeholder, name: string) => String(values[name] ?? placeholder));
}
