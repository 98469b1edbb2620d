// A source is a receiver, or anything else that sends positions under one topic. Nodes register here what they know of
// each, and are asked only while the sidebar lists the sources.
import type { Node } from 'node-red';
import type { Point } from '../../lib/geo/sphere';
import type { Verdict } from '../../lib/health/verdict';
import type { Geofence } from '../../lib/motion/geofences/geofence';
import { idInSubflow } from './subflow';

export interface Condition {
  /** `idle` is a source that has gone quiet, which is normal for a phone or a parked van. */
  level: 'error' | 'warning' | 'idle' | 'good' | 'unused';
  /** A key under `status` in the catalog, or `null` if there is nothing to say. */
  status: string | null;
}

export interface LastPosition extends Point {
  error: number | null;
  /** Seconds since it arrived. */
  age: number | null;
}

/** Holds what one node knows of one source. */
export interface SourceFacts {
  name: string;
  /** The messages have no topic, and the name is a default that a receiver may have by chance. */
  hasNoTopic?: boolean;
  /** Says whether positions arrive. For a receiver, its own condition overrides those that other nodes report. */
  condition: Condition;
  /** These are faults that only this node can find, such as a dragging anchor. */
  problems?: Condition[];
  /** This is set if the topic is known to be a receiver's own. */
  receiverId?: string | null;
  /** The last good position. */
  position?: LastPosition | null;
  alarms?: string[] | null;
  moving?: boolean | null;
  odometer?: number | null;
  zones?: string[] | null;
  anchor?: (Point & { radius: number }) | null;
}

/** An `Entry` is whatever a node keeps for one topic. */
export interface SourceProvider<Entry = unknown> {
  entries(): Entry[];
  factsOf(entry: Entry): SourceFacts;
  geofences?(): Iterable<Geofence>;
}

export const GOOD: Condition = { level: 'good', status: null };
export const NO_POSITION: Condition = { level: 'idle', status: 'noPosition' };
export const OLD: Condition = { level: 'idle', status: 'oldPosition' };

/** A source is quiet after this long, and three of its usual intervals, as geos-format's default has it. */
export const QUIET_AFTER_MS = 10_000;

/** Returns the condition of a source whose messages still arrive, but have no good position. */
export function withoutPosition(isDoubtful: boolean): Condition {
  return { level: 'warning', status: isDoubtful ? 'positionDoubted' : 'noPosition' };
}

export function conditionOf({ level, status }: Verdict): Condition {
  return {
    level: level === 'limited' || level === 'quiet' ? 'good' : level,
    // That status has numbers in it, which a bare key cannot carry.
    status: status === 'held.settling' ? 'held.error' : status,
  };
}

export class Sources {
  private readonly byNode = new Map<Node, SourceProvider>();

  /** Registers a provider until its node is closed. */
  add<Entry>(node: Node, provider: SourceProvider<Entry>): void {
    this.byNode.set(node, provider);
    node.on('close', () => this.byNode.delete(node));
  }

  /** Returns all providers, or those of one node in the editor. A node in a subflow has one for each instance. */
  providers(nodeId: string | null = null): SourceProvider[] {
    const isWanted = (node: Node): boolean => nodeId === null || node.id === nodeId || idInSubflow(node) === nodeId;
    return [...this.byNode].filter(([node]) => isWanted(node)).map(([, provider]) => provider);
  }
}
