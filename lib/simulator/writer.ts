import { formatCourse, formatPosition, formatShortDate, formatTime, padded } from '../protocol/field-writer';
import { PERIOD_MS } from '../protocol/line-load';
import { QUALITIES } from '../protocol/quality';
import { METRES_PER_SECOND_PER_KNOT } from '../protocol/sentences/common';
import type { ScheduledType } from '../protocol/sentences/nquery';
import type { Constellation } from './orbits';
import type { Settings, SimulatedModel } from './settings';
import { PZ_90_HEIGHT_OFFSET, type TrackedSatellite, type Truth } from './solver';

/** `firstId` is the number of a system's first satellite in each NMEA version. */
const SYSTEMS = {
  GPS: { talker: 'GP', systemId: 1, signalId: 1, firstId: { '2.x': 1, '4.10': 1 } },
  GLONASS: { talker: 'GL', systemId: 2, signalId: 1, firstId: { '2.x': 65, '4.10': 65 } },
  Galileo: { talker: 'GA', systemId: 3, signalId: 7, firstId: { '2.x': 101, '4.10': 1 } },
} as const;

type PeriodicType = Exclude<ScheduledType, 'RLM'>;
/** The manual gives no order of output. GGA, GSA, GSV and RMC are in the order of a real GeoS-1M. */
const ORDER: PeriodicType[] = ['GGA', 'GNS', 'GSA', 'GSV', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM'];
/** The RTK model sends only these types (GeoS manual). */
const RTK_TYPES = ORDER.slice(0, 5);
/** These are the texts of two constant fields. The manual pads all numbers with zeros. */
const GEOID_SEPARATION = '0014.4';
const STATION = '0100';

/** Writes the sentences of one epoch in the formats of the GeoS manual, without `$` and checksum. */
export class EpochWriter {
  private readonly timeField: string;
  private readonly isRtk: boolean;
  private readonly isNmea410: boolean;
  private readonly hasFix: boolean;
  private readonly mode: string;
  private readonly qualityCode: string;
  private readonly talker: string;

  constructor(
    private readonly model: SimulatedModel,
    private readonly settings: Settings,
    private readonly truth: Truth,
  ) {
    this.timeField = formatTime(truth.time);
    this.isRtk = model === 'GeoS-5 RTK';
    this.isNmea410 = settings.nmeaVersion === '4.10';
    this.hasFix = truth.quality !== 'none';
    ({ mode: this.mode, code: this.qualityCode } =
      QUALITIES.find(({ name }) => name === truth.quality) ?? QUALITIES[0]);
    this.talker = this.isNmea410 ? this.solutionTalker() : 'GP';
  }

  write(): string[] {
    return (this.model === 'GeoS-5 RTK' ? RTK_TYPES : ORDER).flatMap((type) => (this.isDue(type) ? this[type]() : []));
  }

  private isDue(type: PeriodicType): boolean {
    const schedule = this.settings.sentences[type] ?? 'off';
    return schedule === 'every-fix' || (schedule !== 'off' && this.truth.time % PERIOD_MS[schedule] === 0);
  }

  private GGA(): string {
    const solution = this.truth.motion
      ? `${this.usedCount()},${this.dop(1)},${this.alt()},M,${GEOID_SEPARATION},M`
      : ',,,,,';
    return `GPGGA,${this.timeField},${this.position()},${this.qualityCode},${solution},${this.corrections()}`;
  }

  private GNS(): string[] {
    const { systems, motion } = this.truth;
    const order = this.isRtk ? ['GPS', 'GLONASS'] : ['GPS', 'GLONASS', 'Galileo', 'QZSS'];
    const modes = order.map((name) => (systems.some((system) => system === name) ? this.mode : 'N')).join('');
    const isCombined = this.hasFix && systems.length > 1;
    const solution = motion ? `${this.usedCount()},${this.dop(1)},${this.alt()},${GEOID_SEPARATION}` : ',,,';
    const talker = this.hasFix ? this.solutionTalker() : 'GP';
    const main = `${talker}GNS,${this.timeField},${this.position()},${modes},${solution},${isCombined ? ',' : this.corrections()},V`;
    // With several systems, a GeoS adds a GNS for each, which has only its satellite count and corrections.
    const supplementary = (system: Constellation): string =>
      `${SYSTEMS[system].talker}GNS,${this.timeField},,,,,,${padded(this.used(system).length, 2)},,,,${this.corrections()},`;
    return [main, ...(isCombined ? systems.map(supplementary) : [])];
  }

  private GSA(): string[] {
    return this.truth.systems.map((system) => {
      const used = this.used(system);
      const ids = Array.from({ length: 12 }, (_, place) => (place < used.length ? this.id(used[place]) : ''));
      const fields = `A,${this.hasFix ? 3 : 1},${ids.join(',')},${this.dop(1.9)},${this.dop(1)},${this.dop(1.6)}`;
      const { talker, systemId } = SYSTEMS[system];
      return this.isNmea410 ? `${this.talker}GSA,${fields},${systemId}` : `${talker}GSA,${fields}`;
    });
  }

  private GSV(): string[] {
    const { systems, satellites } = this.truth;
    if (!this.isNmea410) return this.gsvGroup('GP', satellites, '');
    return systems.flatMap((system) => {
      const own = satellites.filter((satellite) => satellite.system === system);
      return this.gsvGroup(SYSTEMS[system].talker, own, `,${SYSTEMS[system].signalId}`);
    });
  }

  private gsvGroup(talker: string, satellites: TrackedSatellite[], ending: string): string[] {
    const parts = Math.max(1, Math.ceil(satellites.length / 4));
    const width = this.isNmea410 ? 1 : 2;
    return Array.from({ length: parts }, (_, part) => {
      const entries = satellites
        .slice(part * 4, part * 4 + 4)
        .map((each) => `,${this.id(each)},${padded(each.elevation, 2)},${padded(each.azimuth, 3)},${each.snr ?? ''}`);
      const head = [padded(parts, width), padded(part + 1, width), padded(satellites.length, 2)].join(',');
      return `${talker}GSV,${head}${entries.join('')}${ending}`;
    });
  }

  private RMC(): string {
    const { motion } = this.truth;
    const velocity = motion
      ? `${padded(motion.speed / METRES_PER_SECOND_PER_KNOT, 3, 5)},${formatCourse(motion.track)}`
      : ',';
    const ending = `${formatShortDate(this.truth.time)},,,${this.mode}${this.isNmea410 ? ',V' : ''}`;
    return `${this.talker}RMC,${this.timeField},${this.status()},${this.position()},${velocity},${ending}`;
  }

  private VTG(): string {
    const { motion } = this.truth;
    if (!motion) return `${this.talker}VTG,,T,,,,N,,K,N`;
    const speeds = `${padded(motion.speed / METRES_PER_SECOND_PER_KNOT, 4, 1)},N,${padded(motion.speed * 3.6, 4, 1)},K`;
    return `${this.talker}VTG,${formatCourse(motion.track)},T,,,${speeds},${this.mode}`;
  }

  private GLL(): string {
    return `${this.talker}GLL,${this.position()},${this.timeField},${this.status()},${this.mode}`;
  }

  private ZDA(): string {
    return `${this.talker}ZDA,${this.timeField},${this.date().reverse().join(',')},+00,00`;
  }

  private DTM(): string {
    const isReference = this.settings.datum === 'WGS-84';
    return `GPDTM,${isReference ? 'W84' : 'P90'},,0.000,N,0.000,E,${padded(isReference ? 0 : PZ_90_HEIGHT_OFFSET, 3, 1)},W84`;
  }

  private solutionTalker(): string {
    const { systems } = this.truth;
    return systems.length > 1 ? 'GN' : SYSTEMS[systems[0]].talker;
  }

  private position(): string {
    const { motion } = this.truth;
    return motion ? formatPosition(motion, this.isRtk ? 6 : 4) : ',,,';
  }

  private alt(): string {
    return padded(this.truth.motion?.alt ?? 0, 5, this.isRtk ? 3 : 1);
  }

  private status(): string {
    return this.hasFix ? 'A' : 'V';
  }

  private date(): string[] {
    return new Date(this.truth.time).toISOString().slice(0, 10).split('-');
  }

  private used(system?: Constellation): TrackedSatellite[] {
    return this.truth.satellites.filter((each) => each.used && (system === undefined || each.system === system));
  }

  private usedCount(): string {
    return padded(this.used().length, 2);
  }

  /** Returns a DOP that falls with the number of satellites, roughly as a real one does. */
  private dop(timesHdop: number): string {
    return Math.min(9.9, (timesHdop * 2.6) / Math.sqrt(this.used().length)).toFixed(1);
  }

  private corrections(): string {
    const { correctionAge } = this.truth;
    return correctionAge === null ? ',' : `${padded(correctionAge, 3, 1)},${STATION}`;
  }

  private id({ system, prn }: TrackedSatellite): string {
    return padded(SYSTEMS[system].firstId[this.settings.nmeaVersion] + prn - 1, this.isNmea410 ? 2 : 3);
  }
}
