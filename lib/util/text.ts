import commands from '../../locales/en-US/commands.json';
import connection from '../../locales/en-US/connection.json';
import corrections from '../../locales/en-US/corrections.json';
import decode from '../../locales/en-US/decode.json';
import editor from '../../locales/en-US/editor.json';
import fixes from '../../locales/en-US/fixes.json';
import formats from '../../locales/en-US/formats.json';
import health from '../../locales/en-US/health.json';
import links from '../../locales/en-US/links.json';
import motion from '../../locales/en-US/motion.json';
import positions from '../../locales/en-US/positions.json';
import zones from '../../locales/en-US/zones.json';

/** The runtime uses these parts of the message catalog. The other parts are only for the editor. */
const PARTS: unknown[] = [
  commands,
  connection,
  corrections,
  decode,
  editor,
  fixes,
  formats,
  health,
  links,
  motion,
  positions,
  zones,
];

export type Values = Record<string, string | number | Text>;

/** Names a text by its catalog key and placeholder values, so that a node can translate it for the user. */
export interface Text {
  key: string;
  values?: Values;
}

/** Returns the placeholder values of a text, with nested texts translated. */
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
