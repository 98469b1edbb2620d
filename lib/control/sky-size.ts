// Estimates the number of satellites and systems that a receiver reports, which determines its GSA and GSV output.
import type { Fix } from '../fixes/fix';
import type { SkySize } from '../protocol/line-load';
import type { System } from '../protocol/satellites';
import type { Config } from '../protocol/words';

/** The satellites assumed for a system that has not been seen yet. They add up to the GeoS-5 manual's example. */
const TYPICAL = { GPS: 12, GLONASS: 10, Galileo: 10 } as const;

export type Constellations = readonly (keyof typeof TYPICAL)[];

/** The keys are the values of the setting `constellations`. */
export const CONSTELLATIONS: Record<string, Constellations> = {
  gps: ['GPS'],
  glonass: ['GLONASS'],
  all: ['GPS', 'GLONASS', 'Galileo'],
};

/** Returns the enabled systems. With no configuration all count, so that the output is not underestimated. */
export function constellationsIn(config: Config | null): Constellations {
  const isOn = { GPS: config?.gps, GLONASS: config?.glonass, Galileo: config?.galileo };
  return CONSTELLATIONS.all.filter((system) => isOn[system] !== false);
}

/**
 * Returns the expected counts for these systems. Without a valid fix, typical counts are used, because the receiver is
 * still acquiring satellites.
 */
export function expectedSatellites(constellations: Constellations, fix: Fix | null): SkySize {
  const seen = (system: System): number =>
    fix?.valid ? fix.satellites.filter((each) => each.system === system).length : 0;
  const counts = constellations.map((system) => seen(system) || TYPICAL[system]);
  // No command selects SBAS or QZSS, so they count as seen. QZSS adds a system, but SBAS is listed with GPS.
  const satellites = counts.reduce((sum, count) => sum + count, seen('SBAS') + seen('QZSS'));
  return { satellites, systems: constellations.length + Math.sign(seen('QZSS')) };
}
