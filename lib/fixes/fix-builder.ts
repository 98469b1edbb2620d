import { isoTime } from '../protocol/calendar';
import { DateKeeper } from './date-keeper';
import { Datum } from './datum';
import type { Epoch } from './epoch';
import { type Fix, roundHeight, speedIn } from './fix';
import { Geometry } from './geometry';
import { SbasNumbers } from './sbas-numbers';
import { Sky } from './sky';
import type { Solution } from './solution';
import type { Trust } from './trust/trust';

/** The standard lets GGA count no further than this. */
const GGA_COUNT_CAP = 12;

/** Makes a fix of an epoch and of what carries over from earlier ones: the date, the datum, the DOPs and the sky. */
export class FixBuilder {
  dates = new DateKeeper();
  readonly datum = new Datum();
  geometry = new Geometry();
  sky = new Sky();
  readonly sbas = new SbasNumbers();

  constructor(
    private readonly name: string,
    private readonly listSatellites: boolean,
    private readonly trust: Trust,
  ) {}

  forgetWhatAges(): void {
    this.dates = new DateKeeper();
    this.geometry = new Geometry();
    this.sky = new Sky();
  }

  dateOf({ tag, solution }: Epoch): string | null {
    return tag === null || !solution.isValid ? null : this.dates.dateValidEpoch(tag, solution.rmc?.date ?? null);
  }

  /** `now` is the receiver's time. */
  build(epoch: Epoch, now: number): Fix {
    const { solution, vtg, tag, corrections } = epoch;
    const { gga, gns, rmc, quality, isValid: valid, position: carried } = solution;
    // Another device's "no fix" says nothing of this fix.
    const { gsa } = this.geometry;
    if (valid && gsa?.dimension === null && gsa.satellites.length === 0 && !solution.talkers.includes(gsa.talker)) {
      this.geometry = new Geometry();
    }
    const { geometry } = this;
    const position = valid ? carried : null;
    const date = this.dateOf(epoch);
    const alt = position?.alt ?? null;
    const geoidSep = gga?.geoidSep ?? gns?.geoidSep ?? null;
    const inView = this.sky.inView(now);
    geometry.noteHdop(solution.hdop, now);
    const speed = valid ? (rmc?.speed ?? vtg?.speed ?? null) : null;
    const fix: Fix = {
      lat: position?.lat ?? null,
      lon: position?.lon ?? null,
      name: this.name,
      valid,
      time: date === null || tag === null ? null : isoTime(date, tag),
      timeOfDay: tag,
      alt,
      altHAE: alt === null || geoidSep === null ? null : roundHeight(alt + geoidSep),
      geoidSep,
      speed,
      speedKmh: speedIn(1000, speed),
      speedKnots: speedIn(1852, speed),
      track: valid ? (rmc?.track ?? vtg?.track ?? null) : null,
      quality,
      horizontalError: null,
      verticalError: null,
      errorSource: null,
      doubts: [],
      weekRollover: false,
      dimension: valid ? (geometry.gsa?.dimension ?? null) : null,
      hdop: geometry.hdop,
      vdop: geometry.gsa?.vdop ?? null,
      pdop: geometry.gsa?.pdop ?? null,
      satellitesUsed: countUsed(solution, geometry),
      satellitesInView: inView?.length ?? null,
      satellites: inView !== null && this.listSatellites ? this.sbas.correct(this.sky.list(geometry.used)) : [],
      correctionAge: corrections?.correctionAge ?? null,
      station: corrections?.station ?? null,
      datum: this.datum.name,
      wgs84: position === null ? null : this.datum.toWgs84(position),
      lastKnown: valid ? null : carried,
    };
    return this.trust.judge(fix, inView);
  }
}

function countUsed({ gga, gns, hasGgaPerSystem }: Solution, geometry: Geometry): number | null {
  const listed = geometry.gsa === null ? null : geometry.used.size;
  const counted = gga?.satellitesUsed ?? null;
  const overAllSystems = gns?.satellitesUsed ?? null;
  if (overAllSystems !== null) return Math.max(overAllSystems, counted ?? 0);
  if (counted === null) return listed;
  return counted === GGA_COUNT_CAP || hasGgaPerSystem ? Math.max(counted, listed ?? 0) : counted;
}
