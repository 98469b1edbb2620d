import { RED } from './red';

/** Formats an age, such as "3 min". */
export function ageInWords(seconds: number): string {
  const units = [
    ['day', 86_400],
    ['hour', 3600],
    ['minute', 60],
  ] as const;
  const [unit, length] = units.find(([, each]) => seconds >= 2 * each) ?? ['second', 1];
  return Math.floor(seconds / length).toLocaleString(RED.i18n.lang(), { style: 'unit', unit });
}
