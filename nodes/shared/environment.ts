import type { Properties } from './properties';

type OnUnset = (property: string, reference: string) => void;

export function isEnvReference(value: unknown): value is string {
  return typeof value === 'string' && /^\$\{[^}]+\}$|^\$\([^)]+\)$/.test(value.trim());
}

/** Node-RED leaves `${NAME}` as text when the variable is not set. This takes those out, at any depth. */
export function withoutUnsetVariables(value: unknown, path: string, onUnset: OnUnset): unknown {
  if (isEnvReference(value)) return void onUnset(path, value);
  if (Array.isArray(value))
    return value.map((item) => withoutUnsetVariables(item, path, onUnset)).filter((item) => item !== undefined);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, inner]) => [
    key,
    withoutUnsetVariables(inner, `${path}.${key}`, onUnset),
  ]);
  return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
}

/** A node's stored properties, where an unset variable counts as missing if that is safe. */
export function givenProperties(table: Properties, stored: object, onUnset: OnUnset): object {
  const entries = Object.entries(table).map(([name, { isDefaultUnsafe }]) => {
    const given: unknown = (stored as Record<string, unknown>)[name];
    const left = withoutUnsetVariables(given, name, onUnset);
    return [name, isDefaultUnsafe ? given : left];
  });
  return Object.fromEntries(entries) as object;
}
