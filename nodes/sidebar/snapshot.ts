import type { Fix } from '../../lib/fixes/fix';
import type { Point } from '../../lib/geo/sphere';
import type { Severity } from '../../lib/health/alarms';
import type { Report } from '../../lib/health/reporter';
import type { Reject } from '../../lib/protocol/framer';
import type { SimulatedFaults } from '../../lib/simulator/faults';
import type { Text } from '../../lib/util/text';
import type { PresentSettings } from './present-settings';

export interface ReceiverEntry {
  id: string;
  name: string;
  address: string;
}

export type TrackPoint = [lat: number, lon: number];

/** The average of the last `count` points. `scatter` is the metres round it that hold 95 in 100 of those on show. */
export type Parked = Point & { count: number; seconds: number; scatter: number };

/** A refusal by one of the routes that write. `text` is `message`, for the editor to translate. */
export interface Refusal {
  code: string;
  message: string;
  text: Text;
  sent: string[];
}

/** What the sidebar is sent about one receiver. */
export interface Snapshot {
  isSimulated: boolean;
  isInUse: boolean;
  takesQueries: boolean;
  /** Why it takes no commands. */
  unsupported: Text | null;
  fault: Text | null;
  /** `null` where the line is not ours to see. */
  baudRate: number | null;
  /** The share of the line that the output needs. */
  lineUse: number | null;
  fix: Fix | null;
  report: Report;
  /** Worst first. */
  alarms: { alarm: string; severity: Severity; text: Text }[];
  settings: PresentSettings;
  kept: PresentSettings;
  drifted: string[];
  simulatedFaults: SimulatedFaults | null;
  track: TrackPoint[];
  parked: Parked | null;
  lines: string[];
  refused: (Reject & { time: string })[];
  /** The latest bytes, as Latin-1, while bytes come and none of them make a sentence. */
  noise: string | null;
}
