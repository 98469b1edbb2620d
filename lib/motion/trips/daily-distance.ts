// Adds up the distance of each local calendar day.

/** The day before is kept too, so that a few wrongly dated positions cannot erase today's distance. */
const DAYS_KEPT = 2;

/** Lists the last days on which the device has travelled, the latest first. A day is `yyyy-mm-dd`. */
export type DailyDistances = { day: string; millimetres: number }[];

export function addDailyDistance(days: DailyDistances, day: string, millimetres: number): void {
  if (days[0]?.day !== day) {
    const index = days.findIndex((entry) => entry.day === day);
    days.unshift(index < 0 ? { day, millimetres: 0 } : days.splice(index, 1)[0]);
    days.splice(DAYS_KEPT);
  }
  days[0].millimetres += millimetres;
}

export function metresOnDay(days: DailyDistances, day: string): number {
  return (days.find((entry) => entry.day === day)?.millimetres ?? 0) / 1000;
}
