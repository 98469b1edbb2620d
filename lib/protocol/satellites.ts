// Maps the satellite numbers in GSA and GSV to satellites. A number's meaning depends on the talker, the NMEA version
// and the maker.
export type System = 'GPS' | 'GLONASS' | 'Galileo' | 'QZSS' | 'SBAS' | 'BeiDou' | 'NavIC' | 'unknown';

export interface SatelliteIdentity {
  /** This is the RINEX name, such as `G05`. */
  id: string;
  system: System;
  prn: number;
}

export const MAX_SATELLITE_NUMBER = 999;

/** This gives each system's RINEX letter, and the offset that is subtracted from a PRN to give the RINEX number. */
const RINEX: Record<Exclude<System, 'unknown'>, [letter: string, offset: number]> = {
  GPS: ['G', 0],
  GLONASS: ['R', 0],
  Galileo: ['E', 0],
  QZSS: ['J', 192],
  SBAS: ['S', 100],
  BeiDou: ['C', 0],
  NavIC: ['I', 0],
};

type Range = [first: number, last: number, system: keyof typeof RINEX, firstPrn: number];

/**
 * These ranges apply under any talker, unless the talker's own ranges overlap them. The GeoS-5 manual gives those that
 * start at 33, 65, 101 and 193. The rest are other makers' extensions.
 */
const SHARED: Range[] = [
  [33, 64, 'SBAS', 120],
  [65, 96, 'GLONASS', 1],
  [101, 136, 'Galileo', 1],
  [137, 158, 'SBAS', 137],
  [193, 200, 'QZSS', 193],
  [201, 237, 'BeiDou', 1],
  [301, 336, 'Galileo', 1],
  [401, 463, 'BeiDou', 1],
];

/** Turns the satellite numbers of one talker or system id into identities. */
export class Numbering {
  private readonly cache = new Array<SatelliteIdentity | undefined>(MAX_SATELLITE_NUMBER + 1).fill(undefined);
  private readonly ranges: Range[];

  constructor(...own: Range[]) {
    this.ranges = [...own, ...SHARED];
  }

  identify(number: number): SatelliteIdentity {
    return (this.cache[number] ??= this.lookUp(number));
  }

  private lookUp(number: number): SatelliteIdentity {
    const range = this.ranges.find(([first, last]) => number >= first && number <= last);
    if (!range) return { id: `?${number}`, system: 'unknown', prn: number };
    const [first, , system, firstPrn] = range;
    const prn = number - first + firstPrn;
    const [letter, offset] = RINEX[system];
    return { id: letter + String(prn - offset).padStart(2, '0'), system, prn };
  }
}

/** This numbering applies to `GP`, `GN` and unknown talkers, which can list satellites of any system. */
const MIXED = new Numbering([1, 32, 'GPS', 1]);
const GLONASS = new Numbering([1, 32, 'GLONASS', 1]);
const GALILEO = new Numbering([1, 36, 'Galileo', 1]);
const QZSS = new Numbering([1, 10, 'QZSS', 193], [193, 202, 'QZSS', 193]);
const BEIDOU = new Numbering([1, 63, 'BeiDou', 1], [101, 163, 'BeiDou', 1], [201, 263, 'BeiDou', 1]);
const NAVIC = new Numbering([1, 32, 'NavIC', 1]);

const SBAS_BY_PRN = new Numbering([120, 158, 'SBAS', 120]);

export function sbasSatellite(prn: number): SatelliteIdentity {
  return SBAS_BY_PRN.identify(prn);
}

/** Returns a talker's numbering. Some receivers, such as the Quectel LC79D, write `QZ` and `BD` for `GQ` and `GB`. */
export function numberingOfTalker(talker: string): Numbering {
  switch (talker) {
    case 'GL':
      return GLONASS;
    case 'GA':
      return GALILEO;
    case 'GQ':
    case 'QZ':
      return QZSS;
    case 'GB':
    case 'BD':
      return BEIDOU;
    case 'GI':
      return NAVIC;
    default:
      return MIXED;
  }
}

/** These are the system ids in GSA. NMEA 0183 gives QZSS the id 5, and the GeoS-5 manual gives it 15. */
export const SYSTEM_IDS: Partial<Record<number, { system: System; numbering: Numbering }>> = {
  1: { system: 'GPS', numbering: MIXED },
  2: { system: 'GLONASS', numbering: GLONASS },
  3: { system: 'Galileo', numbering: GALILEO },
  4: { system: 'BeiDou', numbering: BEIDOU },
  5: { system: 'QZSS', numbering: QZSS },
  6: { system: 'NavIC', numbering: NAVIC },
  15: { system: 'QZSS', numbering: QZSS },
};
