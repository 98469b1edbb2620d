import { parseZones, type Zone } from '../zones';
import { type Fence, fenceOf, keysOf, overlay } from './fence';

export interface StoredZones {
  /** Set by a message with no topic. */
  zones: Zone[];
  serials: [key: string, serial: number][];
  lastSerial: number;
}

/** The zones that every topic watches: the dialog's, and those of a message with no topic. */
export class CommonZones {
  readonly configured: Fence[];
  /** Set by message. */
  shared: Zone[] = [];
  all: Fence[] = [];
  keys = new Set<string>();
  private lastSerial = 0;

  constructor(configured: Zone[]) {
    this.configured = configured.map(fenceOf);
    this.share([]);
  }

  share(zones: Zone[], serials = new Map(this.serials())): void {
    this.shared = zones;
    this.all = overlay(this.configured, zones.map(fenceOf));
    this.keys = keysOf(this.all);
    for (const fence of this.all) fence.serial = serials.get(fence.key) ?? ++this.lastSerial;
  }

  snapshot(): StoredZones {
    return { zones: this.shared, serials: this.serials(), lastSerial: this.lastSerial };
  }

  restore({ zones, serials, lastSerial }: StoredZones): void {
    const [parsed, known] = [parseZones(zones), new Map(serials)];
    this.lastSerial = lastSerial;
    this.share(parsed, known);
  }

  private serials(): [string, number][] {
    return this.all.map(({ key, serial }) => [key, serial]);
  }
}
