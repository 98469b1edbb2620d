import type { HealthLimits } from '../../lib/health/health';
import { flag, receiverId, seconds, text, type ValuesOf } from '../shared/properties';

export const STATUS_PROPERTIES = {
  name: text(),
  receiver: receiverId(),
  // The time between queries of the receiver's status.
  interval: seconds(10),
  changesOnly: flag(true),
  // A report is sent only as the answer to a message, as an http response node needs. Alarms are sent as usual.
  onRequest: flag(false),
  // The time allowed for a fix after a start, before the alarm `no-fix`.
  firstFixTime: seconds(120),
  // A fault must last this long before its alarm starts.
  holdOff: seconds(3),
  maxCorrectionAge: seconds(30),
  // With no receiver, a topic may be silent this long before the alarm `no-data`.
  dataTimeout: seconds(10),
};

export type StatusOptions = ValuesOf<typeof STATUS_PROPERTIES>;

/**
 * A receiver's status reply stays valid for three query intervals and at least this long, so one lost reply is
 * harmless.
 */
const SHORTEST_REPLY_LIFE_MS = 60_000;

export function limitsOf({ firstFixTime, holdOff, maxCorrectionAge, interval }: StatusOptions): HealthLimits {
  const replyLifeMs = Math.max(SHORTEST_REPLY_LIFE_MS, 3 * interval * 1000);
  return { firstFixMs: firstFixTime * 1000, holdOffMs: holdOff * 1000, maxCorrectionAge, replyLifeMs };
}
