import { isoTime } from '../protocol/calendar';
import type { GGA } from '../protocol/sentences/gga';
import type { GNS } from '../protocol/sentences/gns';
import type { GSA } from '../protocol/sentences/gsa';
import type { VTG } from '../protocol/sentences/vtg';
import { isSatelliteTalker } from '../protocol/position-sentence';
import { DateResolver } from './date-resolver';
import { Datum } from './datum';
import type { Epoch } from './epoch';
import { type Fix, roundHeight, speedIn } from './fix';
import { DopState } from './dop-state';
import { SbasNumbers } from './sbas-numbers';
import { Sky } from './sky';
import type { Solution } from './solution';
import { type TimedSentence, timesMatch } from './timed-sentence';
import type { Timing } from './trust/time-jump-detector';
import { IntegrityMonitor } from './trust/integrity-monitor';

/** NMEA 0183 lets GGA count no more satellites than this. */
const GGA_COUNT_CAP = 12;

/**
 * Stage 4 of epoch assembly: makes a fix from an epoch and from what carries over from earlier epochs, which is the
 * date, the datum, the DOPs and the satellites in view.
 */
export class FixBuilder {
  readonly sbas = new SbasNumbers();

  private dates = new DateResolver();
  private readonly datum = new Datum();
  private dops = new DopState();
  private sky = new Sky();
  private readonly integrity: IntegrityMonitor;

  constructor(
    private readonly name: string,
    private readonly listSatellites: boolean,
    timing: Timing | null,
  ) {
    this.integrity = new IntegrityMonitor(timing);
  }

  /** Forgets what carries over, after a gap so long that it could be from another day. */
  expire(): void {
    this.dates = new DateResolver();
    this.dops = new DopState();
    this.sky = new Sky();
  }

  startEpoch({ receiverMs, followsJump }: Epoch, previous: Epoch): void {
    // A jump from a valid epoch may be a restart, in which no time has passed.
    this.dates.startEpoch(followsJump && previous.solution.isValid ? 0 : receiverMs - previous.receiverMs);
    this.datum.startEpoch();
    this.dops.startEpoch(receiverMs);
  }

  /** Takes what carries over from the epoch, and returns the epoch's date. */
  update(epoch: Epoch): string | null {
    const { solution, receiverMs, untimed } = epoch;
    epoch.untimed = [];
    for (const { type, sentence } of untimed) {
      if (type === 'GSV') this.sky.add(sentence, receiverMs);
      else if (type === 'GSA' && !isFromOtherDevice(sentence, solution)) this.dops.add(sentence, receiverMs);
      else if (type === 'DTM') this.datum.addDtm(sentence);
      else if (type === 'RQUERY') this.datum.addConfigured(sentence.config?.datum ?? null);
    }
    this.sbas.addSatellites(untimed);
    return this.dates.resolve(epoch);
  }

  build(epoch: Epoch): Fix {
    const { solution, timeOfDay, receiverMs: now } = epoch;
    const { gga, gns, rmc, quality, isValid: valid, position: reported } = solution;
    const vtg = chooseVtg(epoch.untimed);
    const corrections = chooseCorrections(epoch);
    const date = this.update(epoch);
    const { dops } = this;
    const position = valid ? reported : null;
    const alt = position?.alt ?? null;
    const geoidSep = gga?.geoidSep ?? gns?.geoidSep ?? null;
    const inView = this.sky.inView(now);
    dops.recordHdop(solution.hdop, now);
    const speed = valid ? (rmc?.speed ?? vtg?.speed ?? null) : null;
    const fix: Fix = {
      lat: position?.lat ?? null,
      lon: position?.lon ?? null,
      name: this.name,
      valid,
      time: date === null || timeOfDay === null ? null : isoTime(date, timeOfDay),
      timeOfDay,
      alt,
      altHAE: alt === null || geoidSep === null ? null : roundHeight(alt + geoidSep),
      geoidSep,
      speed,
      speedKmh: speedIn(1000, speed),
      speedKnots: speedIn(1852, speed),
      track: valid ? (rmc?.track ?? vtg?.track ?? null) : null,
      quality,
      // `integrity.assess` fills in the errors, the doubts (reasons why the fix may be wrong) and `weekRollover`.
      horizontalError: null,
      verticalError: null,
      errorSource: null,
      settledError: null,
      doubts: [],
      weekRollover: false,
      dimension: valid ? (dops.gsa?.dimension ?? null) : null,
      hdop: dops.hdop,
      vdop: dops.gsa?.vdop ?? null,
      pdop: dops.gsa?.pdop ?? null,
      satellitesUsed: countUsed(solution, dops),
      satellitesInView: inView?.length ?? null,
      satellites: inView !== null && this.listSatellites ? this.sbas.correct(this.sky.list(dops.used)) : [],
      correctionAge: corrections?.correctionAge ?? null,
      station: corrections?.station ?? null,
      datum: this.datum.name,
      wgs84: position === null ? null : this.datum.toWgs84(position),
      lastKnown: valid ? null : reported,
    };
    return this.integrity.assess(fix, epoch, date, inView);
  }
}

/** On a shared line, another device's empty "no fix" GSA says nothing about this fix. */
function isFromOtherDevice({ dimension, satellites, talker }: GSA, { isValid, talkers }: Solution): boolean {
  return isValid && dimension === null && satellites.length === 0 && !talkers.includes(talker);
}

/** A receiver's VTG outranks another instrument's. Of two from one talker, the first is from an earlier epoch. */
function chooseVtg(sentences: readonly TimedSentence[]): VTG | null {
  let chosen: VTG | null = null;
  for (const { type, sentence } of sentences) {
    if (type !== 'VTG' || sentence.quality === 'none') continue;
    const talker: string = chosen?.talker ?? sentence.talker;
    if (talker === sentence.talker || (isSatelliteTalker(sentence.talker) && !isSatelliteTalker(talker)))
      chosen = sentence;
  }
  return chosen;
}

/**
 * Returns the sentence that gives the corrections' age and station. A receiver may send them in an extra
 * (`supplementary`) GNS for each system, and then the oldest stand for the fix.
 */
function chooseCorrections(epoch: Epoch): GGA | GNS | null {
  const { gga, gns } = epoch.solution;
  if (gga !== null && gga.correctionAge !== null) return gga;
  if (gns !== null && gns.correctionAge !== null) return gns;
  let oldest: GNS | null = null;
  for (const { type, sentence, time } of epoch.supplements) {
    if (type !== 'GNS' || !sentence.supplementary || (time !== null && !timesMatch(epoch.time, time))) continue;
    if ((sentence.correctionAge ?? -1) > (oldest?.correctionAge ?? -1)) oldest = sentence;
  }
  return oldest ?? (gga !== null && gga.station !== null ? gga : gns);
}

/** GNS counts all systems. GGA's count may be capped (the u-blox logs) or cover one system (the SiRFstarV log). */
function countUsed({ gga, gns, hasGgaPerSystem }: Solution, dops: DopState): number | null {
  const listed = dops.gsa === null ? null : dops.used.size;
  const counted = gga?.satellitesUsed ?? null;
  const overAllSystems = gns?.satellitesUsed ?? null;
  if (overAllSystems !== null) return Math.max(overAllSystems, counted ?? 0);
  if (counted === null) return listed;
  return counted === GGA_COUNT_CAP || hasGgaPerSystem ? Math.max(counted, listed ?? 0) : counted;
}
