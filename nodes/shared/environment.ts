import type { Properties } from './properties';

type OnUnset = (property: string, reference: string) => void;

export function isEnvReference(value: unknown): value is string {
  return typeof value === 'string' && /^\$\{[^}]+\}$|^\$\([^)]+\)$/.test(value.trim());
}

/** Removes references to unset variables at any depth. Node-RED leaves `${NAME}` as text when NAME is not set. */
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

/**
 * Returns a node's stored properties. An unset variable counts as a missing property, which gets its default. With
 * `isDefaultUnsafe` it stays as text instead, so that the node fails rather than use, say, no TLS.
 */
export function givenProperties(table: Properties, stored: object, onUnset: OnUnset): object {
  const entries = Object.entries(table).map(([name, { isDefaultUnsafe }]) => {
    const given: unknown = (stored as Record<string, unknown>)[name];
    const resolved = withoutUnsetVariables(given, name, onUnset);
    return [name, isDefaultUnsafe ? given : resolved];
  });
  return Object.fromEntries(entries) as object;
}
