import type { Command } from '../protocol/commands';
import { type LineState, stateAfter } from '../protocol/line-load';
import type { NmeaVersion } from '../protocol/sentences/nquery';
import type { Constellation } from './orbits';

export type SimulatedModel = 'GeoS-5M' | 'GeoS-5MR' | 'GeoS-5MH' | 'GeoS-5 RTK';

export interface Settings extends LineState {
  rate: number;
  nmeaVersion: NmeaVersion;
  constellations: 'gps' | 'glonass' | 'all';
  elevationMask: number;
  datum: 'WGS-84' | 'PZ-90.11';
  powerSave: boolean;
  /** No NMEA command changes these two. In `relaxed-fix` a GeoS wakes by itself, and otherwise only on a command. */
  powerSaveMode: 'relaxed-fix' | 'fix-by-request';
  fixedPosition: boolean;
}

export type SettingsChange = Partial<Omit<Settings, 'sentences'>> & { sentences?: Partial<Settings['sentences']> };

/** The GeoS manual does not give the factory settings. These sentences are the ones in a real GeoS-1M's output. */
export const FACTORY_SETTINGS: Settings = {
  baudRate: 115200,
  stopBits: 1,
  rate: 1,
  nmeaVersion: '2.x',
  // prettier-ignore
  sentences: {
    GGA: 'every-fix', GNS: 'off', GSA: 'every-fix', GSV: '1s', RMC: 'every-fix',
    VTG: 'off', GLL: 'off', ZDA: 'off', DTM: 'off', RLM: 'off',
  },
  constellations: 'all',
  elevationMask: 5,
  datum: 'WGS-84',
  powerSave: false,
  powerSaveMode: 'relaxed-fix',
  fixedPosition: false,
};

export function changed(settings: Settings, change: SettingsChange): Settings {
  return { ...settings, ...change, sentences: { ...settings.sentences, ...change.sentences } };
}

export function applyCommand(settings: Settings, command: Command): Settings {
  // The other commands switch a sentence on or off.
  return command.key in settings ? { ...settings, [command.key]: command.value } : stateAfter(settings, command);
}

export function systemsOf(model: SimulatedModel, { constellations }: Settings): Constellation[] {
  if (constellations !== 'all') return [constellations === 'gps' ? 'GPS' : 'GLONASS'];
  // The RTK model's GNS has modes only for GPS and GLONASS (GeoS manual).
  return model === 'GeoS-5 RTK' ? ['GPS', 'GLONASS'] : ['GPS', 'GLONASS', 'Galileo'];
}
