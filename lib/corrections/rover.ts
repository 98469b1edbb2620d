import type { Clock } from '../util/clock';
import type { Connection } from '../connection/connection';
import type { Fix } from '../fixes/fix';
import type { Point } from '../geo/sphere';
import { frame } from '../protocol/framer';
import { QUALITIES } from '../protocol/quality';

export type PositionedFix = Fix & Point;

/** An older fix is not used, so that a caster is not sent a place that the rover may have left. */
const MAX_AGE_MS = 10_000;
/** Five decimals of a minute are 2 cm, and keep the sentence within NMEA's limit of 82 characters. */
const PARTS_OF_MINUTE = 100_000;

/**
 * Returns `null` unless the fix is valid and has a position. The position is in WGS-84 if the receiver uses another
 * datum and gives the offset.
 */
export function withPosition(fix: Fix | null): PositionedFix | null {
  return fix?.valid && fix.lat !== null && fix.lon !== null
    ? { ...fix, lat: fix.lat, lon: fix.lon, ...fix.wgs84 }
    : null;
}

function angleFields(degrees: number, width: number, [positive, negative]: string): string {
  // Rounding comes first, so that the minutes can never round up to 60.
  const parts = Math.round(Math.abs(degrees) * 60 * PARTS_OF_MINUTE);
  const whole = String(Math.floor(parts / (60 * PARTS_OF_MINUTE))).padStart(width, '0');
  const minutes = ((parts % (60 * PARTS_OF_MINUTE)) / PARTS_OF_MINUTE).toFixed(5).padStart(8, '0');
  return `${whole}${minutes},${degrees < 0 ? negative : positive}`;
}

/**
 * Builds a GGA for the caster. The receiver's own sentence is not forwarded, because it may be a GNS, and old casters
 * accept only the talker GP.
 */
export function ggaOf(fix: PositionedFix): string {
  // A valid fix of unknown quality is sent as 1, an autonomous fix.
  const quality = QUALITIES.find(({ name }) => name === fix.quality && name !== 'unknown')?.code ?? '1';
  const fields = [
    fix.timeOfDay?.replaceAll(':', '').slice(0, 'hhmmss.ss'.length),
    angleFields(fix.lat, 2, 'NS'),
    angleFields(fix.lon, 3, 'EW'),
    quality,
    fix.satellitesUsed?.toString().padStart(2, '0'),
    fix.hdop?.toFixed(1),
    fix.alt?.toFixed(1),
    'M',
    fix.geoidSep?.toFixed(1),
    'M',
  ];
  // The last two fields, the age of corrections and the station ID, are left empty.
  return frame(`GPGGA,${fields.join(',')},,`);
}

/** Tracks the position of the rover, which is the receiver that gets the corrections. */
export class Rover {
  private latest: Fix | null = null;
  private receivedAt = 0;

  constructor(
    private readonly connection: Connection,
    private readonly clock: Clock,
  ) {
    connection.on('fix', this.onFix);
  }

  /** The latest fix, or `null` unless it is valid and recent. */
  get fix(): PositionedFix | null {
    const isCurrent = this.connection.state === 'connected' && this.clock.now() - this.receivedAt < MAX_AGE_MS;
    return isCurrent ? withPosition(this.latest) : null;
  }

  stop(): void {
    this.connection.off('fix', this.onFix);
  }

  private readonly onFix = (fix: Fix): void => {
    this.latest = fix;
    this.receivedAt = this.clock.now();
  };
}
