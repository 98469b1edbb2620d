// Writes values as the fields of NMEA sentences. It uses integer arithmetic, because `toFixed` and `toISOString` would
// take most of the time for each position.
import { DAY_MS } from './calendar';

const POWERS_OF_TEN = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000];

/** Rounds a number to `decimals`, and pads it with zeros to `whole` characters before the point, a minus included. */
export function padded(value: number, whole: number, decimals = 0): string {
  const scale = POWERS_OF_TEN[decimals];
  const units = Math.round(Math.abs(value) * scale);
  const integer = Math.floor(units / scale);
  const digits = String(integer);
  const signed = value < 0 ? `-${digits.padStart(whole - 1, '0')}` : digits.padStart(whole, '0');
  return decimals === 0 ? signed : `${signed}.${String(units - integer * scale).padStart(decimals, '0')}`;
}

function coordinate(degrees: number, width: number, decimals: number, hemispheres: string): string {
  // The coordinate is rounded before it is split, so that 59.99999′ carries into the degrees.
  const perMinute = POWERS_OF_TEN[decimals];
  const units = Math.round(Math.abs(degrees) * 60 * perMinute);
  const minutes = (units % (60 * perMinute)) / perMinute;
  return `${padded(Math.floor(units / (60 * perMinute)) * 100 + minutes, width + 2, decimals)},${hemispheres[degrees < 0 ? 1 : 0]}`;
}

/** Returns `hhmmss.ss`. */
export function formatTime(time: number): string {
  const hundredths = Math.floor((time % DAY_MS) / 10);
  const minutes = Math.floor(hundredths / 6000);
  return padded(Math.floor(minutes / 60) * 10_000 + (minutes % 60) * 100 + (hundredths % 6000) / 100, 6, 2);
}

/** Returns `ddmmyy`. */
export function formatShortDate(time: number): string {
  const date = new Date(time);
  return padded(date.getUTCDate() * 10_000 + (date.getUTCMonth() + 1) * 100 + (date.getUTCFullYear() % 100), 6);
}

/** Returns the four fields of a latitude and a longitude, with `decimals` digits after the minutes. */
export function formatPosition({ lat, lon }: { lat: number; lon: number }, decimals: number): string {
  return `${coordinate(lat, 2, decimals, 'NS')},${coordinate(lon, 3, decimals, 'EW')}`;
}

/** The course is rounded first, so that 359.99° is written as 0.0 and not as 360.0. */
export function formatCourse(degrees: number): string {
  return padded((Math.round(degrees * 10) % 3600) / 10, 3, 1);
}
