import { EARTH_RADIUS, RADIANS } from '../geo/sphere';
import type { Location } from './route';

/**
 * The orbits are circular, with each constellation's real radius, inclination and period (metres, degrees, seconds).
 * `phase`, in turns, keeps the orbital planes of different constellations apart.
 */
const CONSTELLATIONS = {
  GPS: { planes: 6, perPlane: 5, radius: 26_560e3, inclination: 55, period: 43_082, phase: 0 },
  GLONASS: { planes: 3, perPlane: 8, radius: 25_510e3, inclination: 64.8, period: 40_544, phase: 0.09 },
  Galileo: { planes: 3, perPlane: 8, radius: 29_600e3, inclination: 56, period: 50_680, phase: 0.24 },
} as const;
const SIDEREAL_DAY = 86_164;
const TURN = 2 * Math.PI;

export type Constellation = keyof typeof CONSTELLATIONS;

export interface SkyPosition {
  system: Constellation;
  prn: number;
  elevation: number;
  azimuth: number;
}

/** Returns the satellites of one system that are above the horizon. */
export function satellitesOver(place: Location, seconds: number, system: Constellation): SkyPosition[] {
  const { planes, perPlane, radius, inclination, period, phase } = CONSTELLATIONS[system];
  const [sinLat, cosLat] = [Math.sin(place.lat * RADIANS), Math.cos(place.lat * RADIANS)];
  const visible: SkyPosition[] = [];
  for (let index = 0; index < planes * perPlane; index++) {
    const plane = Math.floor(index / perPlane);
    const angleInOrbit = TURN * (seconds / period + index / perPlane + plane / (planes * perPlane));
    const ascendingNode = TURN * (phase + plane / planes - seconds / SIDEREAL_DAY) - place.lon * RADIANS;
    const inPlane = Math.sin(angleInOrbit) * Math.cos(inclination * RADIANS);
    // The x axis points through the observer's meridian, and z points to the north pole.
    const x = radius * (Math.cos(angleInOrbit) * Math.cos(ascendingNode) - inPlane * Math.sin(ascendingNode));
    const east = radius * (Math.cos(angleInOrbit) * Math.sin(ascendingNode) + inPlane * Math.cos(ascendingNode));
    const z = radius * Math.sin(angleInOrbit) * Math.sin(inclination * RADIANS);
    const up = x * cosLat + z * sinLat - EARTH_RADIUS;
    const north = z * cosLat - x * sinLat;
    if (up <= 0) continue;
    visible.push({
      system,
      prn: index + 1,
      elevation: Math.round(Math.atan2(up, Math.hypot(east, north)) / RADIANS),
      azimuth: (Math.round(Math.atan2(east, north) / RADIANS) + 360) % 360,
    });
  }
  return visible;
}
