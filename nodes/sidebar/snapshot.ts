import type { Fix } from '../../lib/fixes/fix';
import type { Point } from '../../lib/geo/sphere';
import type { Severity } from '../../lib/health/alarms';
import type { Report } from '../../lib/health/reporter';
import type { Verdict } from '../../lib/health/verdict';
import type { Reject } from '../../lib/protocol/framer';
import type { SimulatedFaults } from '../../lib/simulator/faults';
import type { Text } from '../../lib/util/text';
import type { CurrentSettings } from './current-settings';

export interface ReceiverEntry {
  id: string;
  name: string;
  address: string;
}

export type TrackPoint = [lat: number, lon: number];

/** Holds the average of the last `count` points. `scatter` is the radius in metres that contains 95% of those shown. */
export type Parked = Point & { count: number; seconds: number; scatter: number };

/** Describes the error response of a route. `text` is the untranslated `message`, which the editor translates. */
export interface Refusal {
  code: string;
  message: string;
  text: Text;
  /** The commands that had reached the receiver before the failure. */
  sent: string[];
}

/** Holds what the server sends to the sidebar about one receiver. */
export interface Snapshot {
  isSimulated: boolean;
  /** A node uses the receiver. Otherwise its link stays closed. */
  isInUse: boolean;
  takesQueries: boolean;
  /** This text says why the receiver takes no commands. */
  unsupported: Text | null;
  fault: Text | null;
  /** The baud rate is `null` if the link is not a local serial line. */
  baudRate: number | null;
  /** This is the share of the line's capacity that the receiver's output needs. */
  lineUse: number | null;
  verdict: Verdict;
  /** The latest fix, while it is fresh. */
  fix: Fix | null;
  /** The latest position once it is no longer fresh, with its age in seconds. */
  oldPosition: (Point & { age: number }) | null;
  /** This text says why a geos-in node drops the positions, or cannot check their error. */
  held: Text | null;
  /** The receiver's health, as geos-status sends it. */
  report: Report;
  /** The alarms are ordered worst first. */
  alarms: { alarm: string; severity: Severity; text: Text }[];
  settings: CurrentSettings;
  /** The settings that the user has configured, which are restored whenever the receiver differs from them. */
  kept: CurrentSettings;
  /** The commands of those `kept` settings that the receiver does not have, while that raises an alarm. */
  drifted: string[];
  simulatedFaults: SimulatedFaults | null;
  track: TrackPoint[];
  parked: Parked | null;
  lines: string[];
  /** The latest lines that were rejected as damaged or malformed. */
  refused: (Reject & { time: string })[];
  /** Holds the latest bytes as Latin-1, while bytes arrive that form no sentence. */
  noise: string | null;
}
