// Lists the formats of geos-format. The dialog offers them in this order.
import type { Clock } from '../util/clock';
import { fieldsFormat } from './fields';
import type { Format } from './format';
import { homeAssistantFormat, type HomeAssistantOptions } from './home-assistant';
import { influxFormat, type InfluxOptions } from './influxdb';
import { modbusFormat, type ModbusOptions } from './modbus';
import { nmeaFormat } from './nmea';
import { ownTracksFormat, type OwnTracksOptions } from './owntracks';
import type { ThrottleOptions } from './throttle';
import { traccarFormat } from './traccar';

export interface FormatSettings
  extends HomeAssistantOptions, InfluxOptions, ModbusOptions, OwnTracksOptions, ThrottleOptions {
  /** For a format of one source, that source's topic. Empty means the first that is seen. */
  source: string;
}

interface FormatRow {
  create(settings: FormatSettings, clock: Pick<Clock, 'now' | 'date'>): Format;
  /** The settings that the format uses. One that uses `source` writes only that topic. */
  settings: (keyof FormatSettings)[];
}

const THROTTLE = ['everyMetres', 'everyTurn', 'everySeconds'] as const;

// prettier-ignore
export const FORMATS = {
  fields: { create: fieldsFormat, settings: ['fields', 'timeZone', ...THROTTLE] },
  'home-assistant': { create: homeAssistantFormat, settings: ['discoveryPrefix', 'topicPrefix', 'timeZone', ...THROTTLE] },
  modbus: { create: modbusFormat, settings: ['source', 'modbusTarget', 'wordOrder', 'zoneBits'] },
  influxdb: { create: influxFormat, settings: ['measurement', 'fields', 'timeZone', ...THROTTLE] },
  owntracks: { create: ownTracksFormat, settings: ['user', ...THROTTLE] },
  traccar: { create: traccarFormat, settings: [...THROTTLE] },
  nmea: { create: nmeaFormat, settings: [...THROTTLE] },
} satisfies Record<string, FormatRow>;

export type FormatName = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

export function usesSetting(format: FormatName, name: string): boolean {
  return FORMATS[format].settings.some((setting) => setting === name);
}
