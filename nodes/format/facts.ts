import type { Source } from '../../lib/formats/source';
import { ALARMS } from '../../lib/health/alarms';
import { type Condition, GOOD, OLD, type SourceFacts } from '../shared/sources';

function conditionOf({ health, isTopicShared, reason, last }: Source): Condition {
  const alarm = health?.alarms.length ? ALARMS.find(({ code }) => health.alarms.includes(code)) : undefined;
  if (alarm) return { level: alarm.severity, status: `alarm.${alarm.code}` };
  if (isTopicShared) return { level: 'warning', status: 'sourceProblem.shared-topic' };
  if (reason === 'held') return { level: 'warning', status: 'positionDoubted' };
  return reason === null ? GOOD : last && reason !== 'no-position' ? OLD : { level: 'idle', status: 'noPosition' };
}

export function formatFacts(source: Source): SourceFacts {
  const { topic, last, age, health, moving, odometer, zones } = source;
  const position = last && { lat: last.lat, lon: last.lon, error: last.error, age };
  return { name: topic, condition: conditionOf(source), position, alarms: health?.alarms, moving, odometer, zones };
}
