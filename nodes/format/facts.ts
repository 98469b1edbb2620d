import type { Source } from '../../lib/formats/source';
import { ALARMS } from '../../lib/health/alarms';
import {
  type Condition,
  GOOD,
  NO_POSITION,
  OLD,
  QUIET_AFTER_MS,
  type SourceFacts,
  withoutPosition,
} from '../shared/sources';

function conditionOfSource(source: Source): Condition {
  const { health, reason, last } = source;
  const alarm = health?.alarms.length ? ALARMS.find(({ code }) => health.alarms.includes(code)) : undefined;
  if (alarm) return { level: alarm.severity, status: `alarm.${alarm.code}` };
  if (reason === 'stale' || reason === 'retained' || source.isSilentFor(QUIET_AFTER_MS))
    return last ? OLD : NO_POSITION;
  return reason === null ? GOOD : withoutPosition(reason === 'held');
}

export function formatFacts(source: Source): SourceFacts {
  const { topic, last, age, health, moving, odometer, zones, isTopicShared } = source;
  const condition = conditionOfSource(source);
  return {
    name: topic,
    condition,
    problems: isTopicShared ? [{ level: 'warning', status: 'sourceProblem.shared-topic' }] : [],
    position: last && { lat: last.lat, lon: last.lon, error: last.error, age },
    alarms: health?.alarms,
    moving: condition.level === 'idle' ? null : moving,
    odometer,
    zones,
  };
}
