import type { Quality } from '../../lib/protocol/quality';
import type { Text } from '../../lib/util/text';

/** Returns a status with a satellite count, such as "fix, 9 sats". */
export function countedStatus(quality: Quality, sats: number, isSimulated: boolean): Text {
  const values = { quality: { key: `status.quality.${quality}` }, sats };
  return { key: isSimulated ? 'counted.simulated' : 'counted.real', values };
}
