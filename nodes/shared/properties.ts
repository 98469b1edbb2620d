import { ambiguousSeparator } from '../../lib/motion/zone-file/numbers';
import type { Text } from '../../lib/util/text';

/** Describes one property of a node, for both the runtime and the dialog. */
export interface Property<Value> {
  /** A stored node that lacks the property gets this value. */
  value: Value;
  /** The editor gives a new node this value, if it differs from `value`. */
  valueWhenNew?: Value;
  /** Parses a stored value, or returns `undefined` if it is unusable. Forms and environment variables give strings. */
  read(stored: unknown): Value | undefined;
  /** Returns the dialog's validation error for a value that can be parsed, or `null`. */
  validationError?(value: Value): Text | null;
  /** Says how else a stored value could be meant. The dialog rejects such a value, and the runtime warns of it. */
  ambiguity?(stored: unknown): Text | null;
  /** If this is set, an unset `${ENV}` stays as text for the node to reject, and does not fall back to the default. */
  isDefaultUnsafe?: boolean;
  range?: { min: number; max: number };
  isWhole?: boolean;
}

export type Properties = Record<string, Property<unknown>>;
export type ValuesOf<Table extends Properties> = { [Name in keyof Table]: Table[Name]['value'] };

/** This is the longest delay of `setTimeout`, rounded down to whole days. */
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
    // A Russian keyboard types a decimal comma.
    const parsed = typeof stored === 'string' ? Number(stored.replace(',', '.')) : stored;
    return typeof parsed === 'number' && parsed >= min && parsed <= max ? parsed : undefined;
  };
  // "1,000" is a thousand in English and one in Russian. A latitude of "55,843" can be read in only one way.
  const ambiguity = (stored: unknown): Text | null => {
    if (ambiguousSeparator(stored) !== ',') return null;
    const [large, small] = ['', '.'].map((separator) => Number(String(stored).replace(',', separator)));
    return large <= max ? { key: 'editor.ambiguous', values: { value: String(stored).trim(), large, small } } : null;
  };
  return { value, read, ambiguity, range: { min, max } };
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

/** Defines the id of a geos-receiver. An id that cannot be resolved is a fault, and does not mean "no receiver". */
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

/** Reads all properties. A missing or unusable one gets its default, and an unusable one is passed to `onInvalid`. */
export function readProperties<Table extends Properties>(
  table: Table,
  stored: object,
  onInvalid?: (name: string, stored: unknown) => void,
): ValuesOf<Table> {
  const entries = Object.entries(table).map(([name, property]) => {
    const given: unknown = (stored as Record<string, unknown>)[name];
    const value = isUnset(given) ? property.value : property.read(given);
    if (value === undefined) onInvalid?.(name, given);
    return [name, value ?? property.value];
  });
  return Object.fromEntries(entries) as ValuesOf<Table>;
}
