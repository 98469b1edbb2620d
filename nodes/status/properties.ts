import type { HealthLimits } from '../../lib/health/health';
import { flag, receiverId, seconds, text, type ValuesOf } from '../shared/properties';

export const STATUS_PROPERTIES = {
  name: text(),
  receiver: receiverId(),
  interval: seconds(10),
  changesOnly: flag(true),
  firstFixTime: seconds(120),
  holdOff: seconds(3),
  maxCorrectionAge: seconds(30),
  dataTimeout: seconds(10),
};

export type StatusOptions = ValuesOf<typeof STATUS_PROPERTIES>;

const SHORTEST_REPLY_LIFE_MS = 60_000;

export function limitsOf({ firstFixTime, holdOff, maxCorrectionAge, interval }: StatusOptions): HealthLimits {
  const replyLifeMs = Math.max(SHORTEST_REPLY_LIFE_MS, 3 * interval * 1000);
  return { firstFixMs: firstFixTime * 1000, holdOffMs: holdOff * 1000, maxCorrectionAge, replyLifeMs };
}
