import type { Fix } from '../fixes/fix';
import type { SkySize } from '../protocol/line-load';
import type { System } from '../protocol/satellites';
import type { Config } from '../protocol/words';

/** The satellites in view that we reckon with for a system that has not been seen yet. They add up to the manual's example sky. */
const TYPICAL = { GPS: 12, GLONASS: 10, Galileo: 10 } as const;

export type Constellations = readonly (keyof typeof TYPICAL)[];

/** By the values of the setting `constellations`. */
export const CONSTELLATIONS: Record<string, Constellations> = {
  gps: ['GPS'],
  glonass: ['GLONASS'],
  all: ['GPS', 'GLONASS', 'Galileo'],
};

export function constellationsIn(config: Config | null): Constellations {
  const isOn = { GPS: config?.gps, GLONASS: config?.glonass, Galileo: config?.galileo };
  return CONSTELLATIONS.all.filter((system) => isOn[system] !== false);
}

/** The sky that a receiver would report with these systems. With no fix, more satellites are still to come. */
export function skyWith(constellations: Constellations, fix: Fix | null): SkySize {
  const seen = (system: System): number =>
    fix?.valid ? fix.satellites.filter((each) => each.system === system).length : 0;
  const counts = constellations.map((system) => seen(system) || TYPICAL[system]);
  const satellites = counts.reduce((sum, count) => sum + count, seen('SBAS') + seen('QZSS'));
  return { satellites, systems: constellations.length + Math.sign(seen('QZSS')) };
}
