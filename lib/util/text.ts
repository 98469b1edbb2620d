import commands from '../../locales/en-US/commands.json';
import connection from '../../locales/en-US/connection.json';
import corrections from '../../locales/en-US/corrections.json';
import decode from '../../locales/en-US/decode.json';
import editor from '../../locales/en-US/editor.json';
import fixes from '../../locales/en-US/fixes.json';
import health from '../../locales/en-US/health.json';
import links from '../../locales/en-US/links.json';
import motion from '../../locales/en-US/motion.json';

/** The parts of the catalog that the runtime speaks from. */
const PARTS: unknown[] = [commands, connection, corrections, decode, editor, fixes, health, links, motion];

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

function entryIn(part: unknown, key: string): unknown {
  return key.split('.').reduce((group, name) => (group as Record<string, unknown> | undefined)?.[name], part);
}

export function inEnglish(text: Text): string {
  const entry = PARTS.map((part) => entryIn(part, text.key)).find((found) => typeof found === 'string');
  if (entry === undefined) return text.key;
  const values = plainValues(text, inEnglish);
  return entry.replace(/__(\w+?)__/g, (placeholder, name: string) => String(values[name] ?? placeholder));
}
