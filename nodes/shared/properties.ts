import type { Text } from '../../lib/util/text';

/** One property of a node, for both the runtime and its dialog. */
export interface Property<Value> {
  /** What a stored node without the property gets. */
  value: Value;
  /** What the editor gives a new node, where that differs. */
  valueWhenNew?: Value;
  /** `undefined` for what cannot be used. Forms and environment variables give everything as text. */
  read(stored: unknown): Value | undefined;
  /** What the dialog has against a value that can be read, if anything. */
  objection?(value: Value): Text | null;
  /** An unset `${ENV}` then stays as text, for the node to refuse, and does not count as missing. */
  isDefaultUnsafe?: boolean;
  range?: { min: number; max: number };
  isWhole?: boolean;
}

export type Properties = Record<string, Property<unknown>>;
export type ValuesOf<Table extends Properties> = { [Name in keyof Table]: Table[Name]['value'] };

/** The longest that a timer can wait, in whole days of seconds. */
const MAX_SECONDS = 24 * 86_400;

export function isUnset(stored: unknown): boolean {
  return stored === undefined || stored === null || (typeof stored === 'string' && stored.trim() === '');
}

export function text(value = ''): Property<string> {
  return {
    value,
    read: (stored) => (typeof stored === 'string' || typeof stored === 'number' ? String(stored).trim() : undefined),
  };
}

export function number(value: number, min: number, max: number): Property<number> {
  const read = (stored: unknown): number | undefined => {
    // A decimal comma is what a Russian keyboard gives.
    const parsed = typeof stored === 'string' ? Number(stored.replace(',', '.')) : stored;
    return typeof parsed === 'number' && parsed >= min && parsed <= max ? parsed : undefined;
  };
  return { value, read, range: { min, max } };
}

export function integer(value: number, min: number, max: number): Property<number> {
  const property = number(value, min, max);
  return {
    ...property,
    isWhole: true,
    read: (stored) => (Number.isInteger(property.read(stored)) ? property.read(stored) : undefined),
  };
}

export function seconds(value: number): Property<number> {
  return number(value, 0, MAX_SECONDS);
}

export function choice<const Value extends string | number | boolean>(
  value: NoInfer<Value>,
  choices: readonly Value[],
): Property<Value> {
  return {
    value,
    read: (stored) => choices.find((each) => String(each).toLowerCase() === String(stored).trim().toLowerCase()),
  };
}

export function flag(value: boolean): Property<boolean> {
  return choice<boolean>(value, [true, false]);
}

/** The id of a geos-receiver. A lost one is a fault, and not the same as none. */
export function receiverId(): Property<string> {
  return { ...text(), isDefaultUnsafe: true };
}

export function whenNew<Value>(property: Property<Value>, valueWhenNew: Value): Property<Value> {
  return { ...property, valueWhenNew };
}

export function list(): Property<string[]> {
  return {
    value: [],
    read(stored) {
      const items: unknown = typeof stored === 'string' ? stored.split(',') : stored;
      return Array.isArray(items) ? items.map((item) => String(item).trim()).filter((item) => item !== '') : undefined;
    },
  };
}

/** A missing property takes its default. So does an unusable one, which `onUnusable` hears of. */
export function readProperties<Table extends Properties>(
  table: Table,
  stored: object,
  onUnusable?: (name: string, stored: unknown) => void,
): ValuesOf<Table> {
  const entries = Object.entries(table).map(([name, property]) => {
    const given: unknown = (stored as Record<string, unknown>)[name];
    const value = isUnset(given) ? property.value : property.read(given);
    if (value === undefined) onUnusable?.(name, given);
    return [name, value ?? property.value];
  });
  return Object.fromEntries(entries) as ValuesOf<Table>;
}
