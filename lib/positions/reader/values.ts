// Reads single values of a message, which may be of any type.
export type Fields = Record<string, unknown>;

/** `Number` alone would also take an empty string and hexadecimal. Some locales write a decimal comma. */
const DECIMAL = /^\s*[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** Returns the object under a key, or an empty one. */
export function fieldsAt(parent: Fields, key: string): Fields {
  const value = parent[key];
  return isFields(value) ? value : {};
}

/** Returns a number, or the number in a text, or else `NaN`. */
export function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && DECIMAL.test(value) ? Number(value.replace(',', '.')) : NaN;
}

/** Parses a JSON object in a text or a Buffer, as `mqtt in` gives it. Any other value is returned as it is. */
export function parseIfJson(value: unknown): unknown {
  const text = ArrayBuffer.isView(value) ? new TextDecoder().decode(value as Uint8Array) : value;
  if (typeof text !== 'string' || !text.trimStart().startsWith('{')) return value;
  try {
    return JSON.parse(text.trim());
  } catch {
    return value;
  }
}

/** Returns a short description of a value for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? 'function' : String(value);
  return Array.isArray(value) ? 'array' : ArrayBuffer.isView(value) ? 'Buffer' : 'object';
}
