import type { Text } from '../../lib/text';
import type { Fix } from '../../lib/fixes/fix';
import type { Report } from '../../lib/health/reporter';

export interface ReceiverEntry {
  id: string;
  name: string;
  address: string;
}

export type TrackPoint = [lat: number, lon: number];

/** What the sidebar is sent about one receiver. */
export interface Snapshot {
  isSimulated: boolean;
  isInUse: boolean;
  takesQueries: boolean;
  fault: Text | null;
  /** `null` where the line is not ours to see. */
  baudRate: number | null;
  fix: Fix | null;
  report: Report;
  drifted: string[];
  track: TrackPoint[];
  lines: string[];
}
