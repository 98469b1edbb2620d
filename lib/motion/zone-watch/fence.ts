import type { Zone } from '../zones';
import { type Shape, shapeOf } from './shapes';

/** A zone that is being watched. */
export interface Fence {
  zone: Zone;
  /** The same for as long as its name and shape are. A zone that is moved is a new one, so moving it opens no gate. */
  key: string;
  shape: Shape;
  /** Zones that all topics share are numbered as they come, so that one number says which of them a topic knows. */
  serial: number;
  hasWarned: boolean;
}

/** FNV-1a. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

export function fenceOf(zone: Zone): Fence {
  const key = `${zone.name}#${hashOf(JSON.stringify(zone))}`;
  return { zone, key, shape: shapeOf(zone), serial: 0, hasWarned: false };
}

/** Where two have one name, the one in `above` takes the other's place. */
export function overlay(below: Fence[], above: Fence[]): Fence[] {
  if (above.length === 0) return below;
  const names = new Set(above.map(({ zone }) => zone.name));
  return [...below.filter(({ zone }) => !names.has(zone.name)), ...above];
}

export function keysOf(fences: Fence[]): Set<string> {
  return new Set(fences.map(({ key }) => key));
}
