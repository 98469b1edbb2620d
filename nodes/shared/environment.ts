import type { Properties } from './properties';

type OnUnset = (property: string, reference: string) => void;

export function isEnvReference(value: unknown): value is string {
  return typeof value === 'string' && /^\$\{[^}]+\}$|^\$\([^)]+\)$/.test(value.trim());
}

function pruned(value: unknown, path: string, onUnset: OnUnset): unknown {
  if (isEnvReference(value)) return void onUnset(path, value);
  if (Array.isArray(value))
    return value.map((item) => pruned(item, path, onUnset)).filter((item) => item !== undefined);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, inner]) => [key, pruned(inner, `${path}.${key}`, onUnset)]);
  return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
}

/** Node-RED leaves `${NAME}` as text when the variable is not set. This gives the properties without those, at any depth. */
export function withoutUnsetVariables(table: Properties, stored: object, onUnset: OnUnset): object {
  const entries = Object.entries(table).map(([name, { isDefaultUnsafe }]) => {
    const given: unknown = (stored as Record<string, unknown>)[name];
    const left = pruned(given, name, onUnset);
    return [name, isDefaultUnsafe ? given : left];
  });
  return Object.fromEntries(entries) as object;
}
