import type { DTM } from '../protocol/sentences/dtm';
import { type Fix, type Position, roundHeight } from './fix';

const WGS_84 = 'WGS-84';

/** Checks whether positions in this datum may be far from WGS-84. PZ-90.11 differs from it only by centimetres. */
export function isForeign(datum: string | null): boolean {
  return datum !== null && datum !== WGS_84 && datum !== 'PZ-90.11';
}

/** Returns the fix converted to WGS-84, or unchanged if the offsets are not known. */
export function inWgs84(fix: Fix): Fix {
  if (fix.wgs84 === null) return fix;
  const { lat, lon, alt } = fix.wgs84;
  const altHAE = alt === null || fix.geoidSep === null ? null : roundHeight(alt + fix.geoidSep);
  // The doubt `datum` warns that the coordinates may be far from WGS-84, which no longer applies.
  const doubts = fix.doubts.filter((doubt) => doubt !== 'datum');
  return { ...fix, lat, lon, alt, altHAE, doubts, datum: WGS_84, wgs84: null };
}

/** Tracks the datum of the receiver's positions, from DTM and RQUERY, and converts them to WGS-84. */
export class Datum {
  name: string | null = null;
  /** The latest DTM, if its offsets are from WGS-84. */
  private offsets: DTM | null = null;
  /** The datum in the latest RQUERY, a GeoS's status reply. A later DTM overrides it. */
  private configured: string | null = null;

  addDtm(sentence: DTM): void {
    if (sentence.datum === null) return;
    this.name = sentence.datum;
    this.configured = null;
    this.offsets = (sentence.referenceDatum ?? WGS_84) === WGS_84 ? sentence : null;
  }

  /** An RQUERY reply comes after the open epoch's position, so a change that it reports applies from the next epoch. */
  addConfigured(name: string | null): void {
    this.name ??= name;
    this.configured = name;
  }

  startEpoch(): void {
    if (this.configured === null || this.configured === this.name) return;
    this.name = this.configured;
    this.offsets = null;
  }

  toWgs84(local: Position): Position | null {
    if (this.offsets === null || this.name === WGS_84) return null;
    const { latOffset, lonOffset, altOffset } = this.offsets;
    if (latOffset === null || lonOffset === null) return null;
    // DTM gives the offsets in minutes of arc, as local = WGS-84 + offset.
    const lat = local.lat - latOffset / 60;
    const lon = local.lon - lonOffset / 60;
    if (Math.abs(lat) > 90) return null;
    return {
      lat,
      lon: Math.abs(lon) > 180 ? lon - Math.sign(lon) * 360 : lon,
      alt: local.alt === null || altOffset === null ? null : roundHeight(local.alt - altOffset),
    };
  }
}
