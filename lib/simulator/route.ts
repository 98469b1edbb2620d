import { movedBy, RADIANS } from '../geodesy';

export interface Place {
  lat: number;
  lon: number;
  alt: number;
}

export interface Motion extends Place {
  speed: number;
  track: number;
}

/** Where the vendor's manual took its examples. */
export const DEFAULT_CENTRE: Place = { lat: 55.8435, lon: 37.5375, alt: 188 };

const LAP_SECONDS = 180;
const HALF_WIDTH = 160;
const HALF_HEIGHT = 70;
const HILL = 3;

/** A figure of eight around `centre`, at the pace of a bicycle. */
export function motionAt(centre: Place, seconds: number): Motion {
  const turnRate = (2 * Math.PI) / LAP_SECONDS;
  const angle = turnRate * seconds;
  const east = HALF_WIDTH * Math.sin(angle);
  const north = HALF_HEIGHT * Math.sin(2 * angle);
  const eastward = HALF_WIDTH * turnRate * Math.cos(angle);
  const northward = 2 * HALF_HEIGHT * turnRate * Math.cos(2 * angle);
  return {
    ...movedBy(centre, { east, north }),
    alt: centre.alt + HILL * Math.sin(angle),
    speed: Math.hypot(eastward, northward),
    track: (Math.atan2(eastward, northward) / RADIANS + 360) % 360,
  };
}
