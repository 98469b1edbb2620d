import { isoTime } from '../protocol/calendar';
import { isKnown, type KnownSentence, type Sentence } from '../protocol/sentences';
import { Cycle } from './cycle';
import { DateKeeper } from './date-keeper';
import { Datum } from './datum';
import { Epoch, type Tagged } from './epoch';
import { type Fix, roundHeight, speedIn } from './fix';
import { Geometry } from './geometry';
import { ReceiverTime } from './receiver-time';
import { Sky } from './sky';
import { Trust } from './trust/trust';

/** The standard lets GGA count no further than this. */
const GGA_COUNT_CAP = 12;

/** A small integer for a type, a talker and a variant below 4096, so that no text is built per sentence. */
function kindOf({ type, talker }: KnownSentence, variant: number): number {
  const letter = (text: string, at: number): number => text.charCodeAt(at) & 31;
  const typeBits = (letter(type, 0) << 10) | (letter(type, 1) << 5) | letter(type, 2);
  return ((typeBits << 5) | letter(talker, 1)) ^ (variant << 18);
}

/** Merges sentences into one fix per epoch. */
export class EpochTracker {
  private readonly time = new ReceiverTime();
  private readonly cycle = new Cycle();
  private dates = new DateKeeper();
  private readonly datum = new Datum();
  private geometry = new Geometry();
  private sky = new Sky();
  private epoch: Epoch | null = null;
  private previous: Epoch | null = null;
  /** What comes after a quiet spell leads the next burst, and is nothing for an epoch to wait for. */
  private isBetweenBursts = false;

  constructor(
    private readonly name: string,
    private readonly onFix: (fix: Fix) => void,
    private readonly listSatellites = true,
    private readonly trust = new Trust(null),
  ) {}

  get hasOpenEpoch(): boolean {
    return this.epoch !== null && !this.epoch.ended;
  }

  add(sentence: Sentence): void {
    if (!isKnown(sentence)) return;
    switch (sentence.type) {
      case 'GSV': {
        const variant = this.sky.add(sentence, this.time.now);
        if (variant !== null) this.noteInCycle(sentence, variant, true);
        break;
      }
      case 'GSA':
        this.noteInCycle(sentence, this.geometry.add(sentence, this.time.now), true);
        break;
      case 'GGA':
      case 'RMC':
      case 'GNS':
      case 'GLL':
        this.addTagged(sentence);
        break;
      case 'VTG':
        this.epoch?.addVelocity(sentence);
        this.noteInCycle(sentence, 0, true);
        break;
      case 'ZDA':
        this.dates.addZda(sentence);
        if (sentence.timeOfDay === this.epoch?.tag) this.noteInCycle(sentence, 0, false);
        break;
      case 'GST':
        this.trust.addGst(sentence);
        if (sentence.timeOfDay === this.epoch?.tag) this.noteInCycle(sentence, 0, true);
        break;
      case 'DTM':
        this.datum.addDtm(sentence);
        this.noteInCycle(sentence, 0, false);
        break;
      case 'RQUERY':
        this.datum.addConfigured(sentence.config?.datum ?? null);
        break;
    }
  }

  /** For when the bytes in hand are used up: ends the epoch if the cycle says that no more is due. */
  endIfComplete(): void {
    if (this.cycle.complete) this.end();
  }

  end(): void {
    const epoch = this.epoch;
    if (epoch === null || epoch.ended) return;
    epoch.ended = true;
    this.onFix(this.buildFix(epoch));
  }

  noteQuietSpell(): void {
    this.isBetweenBursts = !this.hasOpenEpoch;
  }

  /** For when so long has passed that the date, the sky and the DOPs could be of another day. */
  forgetWhatAges(): void {
    this.dates = new DateKeeper();
    this.geometry = new Geometry();
    this.sky = new Sky();
    if (this.epoch?.ended) this.epoch = this.previous = null;
  }

  private noteInCycle(sentence: KnownSentence, variant: number, vital: boolean): void {
    if (!this.isBetweenBursts) this.cycle.saw(kindOf(sentence, variant), vital);
  }

  private addTagged(sentence: Tagged): void {
    const tag = sentence.timeOfDay;
    let epoch = this.epoch;
    if (epoch === null || epoch.isFollowedBy(sentence)) {
      // A straggler of the epoch before must neither give it a second fix nor split this one.
      if (tag !== null && tag === this.previous?.tag && !this.previous.has(sentence)) return;
      epoch = this.startEpoch(tag);
    }
    epoch.add(sentence);
    this.isBetweenBursts = false;
    this.noteInCycle(sentence, sentence.type === 'GNS' && sentence.supplementary ? 1 : 0, true);
  }

  private startEpoch(tag: string | null): Epoch {
    // A date that came after the fix had left still serves later epochs.
    if (this.epoch?.ended && this.epoch.quality !== 'none') this.dateOf(this.epoch);
    this.end();
    const step = this.time.advance(tag);
    if (this.time.jumped) this.cycle.forget(this.time.now);
    this.cycle.startEpoch(this.time.now);
    // A jump from a valid epoch may be a restart, in which no time has passed.
    this.dates.startEpoch(this.time.jumped && this.epoch?.quality !== 'none' ? 0 : step);
    this.datum.startEpoch();
    this.geometry.startEpoch(this.time.now);
    this.previous = this.epoch;
    return (this.epoch = new Epoch(tag));
  }

  private dateOf({ tag, rmc }: Epoch): string | null {
    return tag === null ? null : this.dates.dateValidEpoch(tag, rmc?.date ?? null);
  }

  private buildFix(epoch: Epoch): Fix {
    const { gga, gns, rmc, vtg, tag, quality, corrections, position: carried } = epoch;
    const { geometry } = this;
    const valid = quality !== 'none';
    const position = valid ? carried : null;
    const date = valid ? this.dateOf(epoch) : null;
    const alt = position?.alt ?? null;
    const geoidSep = gga?.geoidSep ?? gns?.geoidSep ?? null;
    const inView = this.sky.inView(this.time.now);
    geometry.noteHdop(gga?.hdop ?? gns?.hdop ?? null, this.time.now);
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
      satellitesUsed: this.countUsed(epoch),
      satellitesInView: inView?.length ?? null,
      satellites: inView !== null && this.listSatellites ? this.sky.list(inView, geometry.used) : [],
      correctionAge: corrections?.correctionAge ?? null,
      station: corrections?.station ?? null,
      datum: this.datum.name,
      wgs84: position === null ? null : this.datum.toWgs84(position),
      lastKnown: valid ? null : carried,
    };
    return this.trust.judge(fix, inView);
  }

  private countUsed({ gga, gns, hasGgaPerSystem }: Epoch): number | null {
    const listed = this.geometry.gsa === null ? null : this.geometry.used.size;
    const counted = gga?.satellitesUsed ?? null;
    const overAllSystems = gns?.satellitesUsed ?? null;
    if (overAllSystems !== null) return Math.max(overAllSystems, counted ?? 0);
    if (counted === null) return listed;
    return counted === GGA_COUNT_CAP || hasGgaPerSystem ? Math.max(counted, listed ?? 0) : counted;
  }
}
