import type { Quality } from '../../lib/protocol/quality';
import type { Text } from '../../lib/util/text';

/** Returns a status with a satellite count, such as "fix, 9 sats". */
export function countedStatus(quality: Quality, sats: number, isSimulated: boolean): Text {
  const values = { quality: { key: `status.quality.${quality}` }, sats };
  return { key: isSimulated ? 'counted.simulated' : 'counted.real', values };
}

export const DISTANCE_STATUSES = ['trip', 'parked', 'fleet'] as const;

/** Returns a status with a distance, such as "on a trip, 12.4 km". `moving` is the number of a fleet's vehicles. */
export function distanceStatus(kind: (typeof DISTANCE_STATUSES)[number], metres: number, moving = 0): Text {
  return { key: `distance.${kind}`, values: { km: (metres / 1000).toFixed(1), moving } };
}
