import { movedBy, type Offset, RADIANS } from '../geo/sphere';

export interface Location {
  lat: number;
  lon: number;
  alt: number;
}

export interface Motion extends Location {
  speed: number;
  track: number;
}

/** The example sentences in the GeoS manual are from this place. */
export const DEFAULT_CENTRE: Location = { lat: 55.8435, lon: 37.5375, alt: 188 };
export const ROUTE_NAMES = ['eight', 'parked', 'errands'] as const;
export type RouteName = (typeof ROUTE_NAMES)[number];

/** Holds the offset from the centre in metres, and the velocity in m/s. */
interface RouteState extends Offset {
  up: number;
  eastward: number;
  northward: number;
}

/** Lengths are in metres, and times in seconds. `hill` is the change in height, and `bend` the curve's width. */
const EIGHT = { lapSeconds: 180, halfWidth: 160, halfHeight: 70, hill: 3 };
const ERRAND = { firstWait: 8, drive: 60, stop: 240, east: 550, north: 200, bend: 120, hill: 10 };

/** Follows a figure of eight at the speed of a bicycle. */
function eight(seconds: number): RouteState {
  const { lapSeconds, halfWidth, halfHeight, hill } = EIGHT;
  const turnRate = (2 * Math.PI) / lapSeconds;
  const angle = turnRate * seconds;
  return {
    east: halfWidth * Math.sin(angle),
    north: halfHeight * Math.sin(2 * angle),
    up: hill * Math.sin(angle),
    eastward: halfWidth * turnRate * Math.cos(angle),
    northward: 2 * halfHeight * turnRate * Math.cos(2 * angle),
  };
}

function parked(): RouteState {
  return { east: 0, north: 0, up: 0, eastward: 0, northward: 0 };
}

/** Drives out along one curve, stops, drives home along another curve, stops, and repeats. */
function errands(seconds: number): RouteState {
  const { firstWait, drive, stop, east, north, bend, hill } = ERRAND;
  const underWay = Math.max(0, seconds - firstWait);
  const leg = Math.floor(underWay / (drive + stop));
  const share = Math.min(1, (underWay % (drive + stop)) / drive);
  // Each leg is half of an ellipse. A smoothstep function makes the vehicle accelerate and brake gradually.
  const angle = Math.PI * (leg + share * share * (3 - 2 * share));
  const turnRate = (Math.PI * 6 * share * (1 - share)) / drive;
  const [out, outward] = [(1 - Math.cos(angle)) / 2, (Math.sin(angle) * turnRate) / 2];
  return {
    east: east * out,
    north: north * out + bend * Math.sin(angle),
    up: hill * out,
    eastward: east * outward,
    northward: north * outward + bend * Math.cos(angle) * turnRate,
  };
}

/** Returns a function from a time (milliseconds since 1970) to the position. The errands begin at `startTime`. */
export function routeAround(centre: Location, name: RouteName, startTime: number): (time: number) => Motion {
  const follow = { eight, parked, errands }[name];
  return (time) => {
    const state = follow((name === 'errands' ? time - startTime : time) / 1000);
    const { eastward, northward } = state;
    const { lat, lon } = movedBy(centre, state);
    const track = (Math.atan2(eastward, northward) / RADIANS + 360) % 360;
    return { lat, lon, alt: centre.alt + state.up, speed: Math.hypot(eastward, northward), track };
  };
}
