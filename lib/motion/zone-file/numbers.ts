// Parses numbers that forms, dashboards and spreadsheets give as text.

const METRES_PER_UNIT: Record<string, number> = { m: 1, м: 1, km: 1000, км: 1000 };
const UNIT = /(?:km|км|m|м)$/;
/** Matches digits in groups of three with an optional fraction, such as `1 500`, `1,500.5` and `1.500.000`. */
const GROUPED = /^([1-9]\d{0,2}([\s,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
/** Matches `1,500` and `1.500`, which are 1500 in some countries and 1.5 in others. */
const AMBIGUOUS = /^\+?[1-9]\d{0,2}([,.])\d{3}$/;

/** Accepts a decimal comma, and the minus sign U+2212 that Wikipedia uses. */
function parseDecimal(text: string): number {
  return text.trim() === '' ? NaN : Number(text.replace(',', '.').replace('−', '-'));
}

function splitUnit(given: string): { digits: string; scale: number } {
  const text = given.trim().toLowerCase();
  const [unit] = UNIT.exec(text) ?? [''];
  return { digits: text.slice(0, text.length - unit.length).trim(), scale: METRES_PER_UNIT[unit] ?? 1 };
}

/** Returns NaN for anything that is not a number. A comma is always a decimal comma, as no angle reaches 1000°. */
export function toDegrees(given: unknown): number {
  if (typeof given === 'string') return parseDecimal(given.trim().replace(/°$/, ''));
  return typeof given === 'number' ? given : NaN;
}

/** Returns NaN for anything that is not a length. A single comma or point is read as the decimal separator. */
export function toMetres(given: unknown): number {
  if (typeof given !== 'string') return typeof given === 'number' ? given : NaN;
  const { digits, scale } = splitUnit(given);
  const decimal = parseDecimal(digits);
  if (!Number.isNaN(decimal)) return decimal * scale;
  const [, whole, , fraction = '0'] = GROUPED.exec(digits) ?? [];
  return whole ? Number(`${whole.replace(/\D/g, '')}.${fraction}`) * scale : NaN;
}

/** Returns the comma or point of a length in which it could separate either thousands or decimals. */
export function ambiguousSeparator(given: unknown): string | undefined {
  return typeof given === 'string' ? AMBIGUOUS.exec(splitUnit(given).digits)?.[1] : undefined;
}
