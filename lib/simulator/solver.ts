import { movedBy, type Offset } from '../geo/sphere';
import type { Quality } from '../protocol/quality';
import type { Status } from '../protocol/words';
import { type Constellation, satellitesOver, type SkyPosition } from './orbits';
import type { Motion, Location } from './route';
import { type Settings, type SimulatedModel, systemsOf } from './settings';

export interface TrackedSatellite extends SkyPosition {
  snr: number | null;
  used: boolean;
}

/** Holds the true values of an epoch, from which its sentences are written. */
export interface Truth {
  /** This is the time on the receiver's own clock, in milliseconds since 1970. */
  time: number;
  quality: Quality;
  /** Without a fix, a GeoS repeats its last good position (GeoS manual). This is `null` before the first fix. */
  motion: Motion | null;
  systems: Constellation[];
  satellites: TrackedSatellite[];
  correctionAge: number | null;
}

/** Holds the faults that affect reception. `status` overrides bits of the status word. */
export interface ReceptionFaults {
  skyBlocked: boolean;
  correctionsLost: boolean;
  /** Multipath periodically moves the position far away. */
  jump: boolean;
  /** Every signal is weaker by this many decibels. */
  weakenedBy: number;
  /** A single transmitter imitates all satellites, so their signals are equally strong. */
  spoof: boolean;
  status: Partial<Status>;
}

/** Holds the installation's properties, which do not change at a restart. */
export interface Site {
  centre: Location;
  motionAt(time: number): Motion;
  /** If this is set, positions drift around the route as real ones do, while speeds stay exact. */
  drifts: boolean;
  /** If this is set, the RTK model gets corrections only through `correct`. Otherwise they are simulated. */
  needsCorrections: boolean;
}

/**
 * The time to a fix after power-up and each restart command. These are guesses.
 */
const SECONDS_TO_FIX = { power: 3, cold: 8, warm: 5, hot: 1 } as const;
export type StartKind = keyof typeof SECONDS_TO_FIX;

/** PZ-90.11 heights differ from WGS-84 by about this many metres. Positions differ by less than GGA resolves. */
export const PZ_90_HEIGHT_OFFSET = 1;

/** Until it knows the time, a GeoS counts from midnight. A real GeoS-1M gives this date. */
const POWER_ON_DATE = Date.UTC(2008, 0, 1);
/** One GSA lists at most this many satellites. */
const USED_PER_SYSTEM = 12;
/** These two faults are strong enough to raise the alarms `position-jumps` and `spoofing-suspected`. */
const JUMP = { metres: 500, everyMs: 10_000, forMs: 1000 };
const SPOOFED_SNR = 49;
/** The size of the position error that wanders around the true route. */
const DRIFT_METRES: Partial<Record<Quality, number>> = { autonomous: 1, 'rtk-float': 0.1, 'rtk-fixed': 0.01 };
/**
 * RTK reaches float and then fixed after these times, and holds each while corrections are at most this many seconds
 * old.
 */
const RTK = { floatAfterMs: 1000, fixedAfterMs: 3000, fixedUpToAge: 10, floatUpToAge: 60 };

/** Sums sine waves with unrelated periods, so that the error is smooth and does not visibly repeat. */
function driftAt(seconds: number, metres: number): Offset {
  const wave = (slow: number, quick: number): number =>
    metres * (Math.sin(seconds / slow) + 0.5 * Math.sin(seconds / quick));
  return { east: wave(37, 4.3), north: wave(23, 5.9) };
}

/** Simulates the navigation engine. Each restart creates a new instance. */
export class Solver {
  private lastGood: Motion | null = null;
  /** The time since which there has been a fix of any quality. */
  private hasFixSince: number | null = null;
  private corrections: { since: number; at: number } | null = null;
  private jumpingSince: number | null = null;
  private sky: { second: number; settings: Settings; satellites: TrackedSatellite[] } | null = null;

  constructor(
    private readonly model: SimulatedModel,
    private readonly site: Site,
    private readonly random: () => number,
    private readonly start: StartKind,
    private readonly startedAt: number,
  ) {}

  get hadFix(): boolean {
    return this.lastGood !== null;
  }

  /** Records corrections that were made at `utc`. After a long gap, RTK has to converge again. */
  correct(utc: number): void {
    if (this.model !== 'GeoS-5 RTK') return;
    const last = this.corrections;
    this.corrections = { since: last && utc - last.at <= RTK.floatUpToAge * 1000 ? last.since : utc, at: utc };
  }

  solve(
    utc: number,
    settings: Settings,
    { skyBlocked, correctionsLost, jump, spoof, weakenedBy, status }: ReceptionFaults,
  ): Truth {
    this.jumpingSince = jump ? (this.jumpingSince ?? utc) : null;
    const hasSignal = !skyBlocked && status.antenna !== 'disconnected';
    const hasFix = hasSignal && utc - this.startedAt >= SECONDS_TO_FIX[this.start] * 1000;
    this.hasFixSince = hasFix ? (this.hasFixSince ?? utc) : null;
    // Simulated corrections are 0.6 s old, since real ones also take time to arrive.
    if (!this.site.needsCorrections && !correctionsLost) this.correct(utc - 600);
    const age = this.corrections && Math.max(0, utc - this.corrections.at) / 1000;
    const quality = this.quality(utc, settings, age);
    if (hasFix) this.lastGood = this.motion(utc, settings, quality);
    const knowsTime = this.hadFix || this.start === 'hot' || this.start === 'warm';
    const genuine = this.satellites(utc, settings);
    const snrOf = ({ prn, snr }: TrackedSatellite): number =>
      (spoof ? SPOOFED_SNR + (prn % 2) : (snr ?? 0)) - weakenedBy;
    const satellites = spoof || weakenedBy > 0 ? genuine.map((each) => ({ ...each, snr: snrOf(each) })) : genuine;
    return {
      time: knowsTime ? utc : POWER_ON_DATE + utc - Math.floor(this.startedAt / 1000) * 1000,
      quality,
      motion: this.lastGood,
      systems: systemsOf(this.model, settings),
      satellites: hasFix
        ? satellites
        : satellites.map((each) => ({ ...each, used: false, snr: hasSignal ? each.snr : null })),
      correctionAge: quality.startsWith('rtk') ? age : null,
    };
  }

  private motion(utc: number, { fixedPosition, datum }: Settings, quality: Quality): Motion {
    let motion = fixedPosition ? { ...this.site.centre, speed: 0, track: 0 } : this.site.motionAt(utc);
    if (this.site.drifts) motion = { ...motion, ...movedBy(motion, driftAt(utc / 1000, DRIFT_METRES[quality] ?? 0)) };
    if (this.jumpingSince !== null && (utc - this.jumpingSince) % JUMP.everyMs < JUMP.forMs) {
      motion = { ...motion, ...movedBy(motion, { east: JUMP.metres, north: 0 }) };
    }
    return datum === 'WGS-84' ? motion : { ...motion, alt: motion.alt + PZ_90_HEIGHT_OFFSET };
  }

  private quality(utc: number, { fixedPosition }: Settings, age: number | null): Quality {
    if (this.hasFixSince === null) return 'none';
    if (fixedPosition) return 'fixed-position';
    const convergingMs = utc - Math.max(this.hasFixSince, this.corrections?.since ?? utc);
    if (age === null || age > RTK.floatUpToAge || convergingMs < RTK.floatAfterMs) return 'autonomous';
    return age > RTK.fixedUpToAge || convergingMs < RTK.fixedAfterMs ? 'rtk-float' : 'rtk-fixed';
  }

  private satellites(utc: number, settings: Settings): TrackedSatellite[] {
    const second = Math.floor(utc / 1000);
    if (this.sky?.second !== second || this.sky.settings !== settings) {
      const satellites = systemsOf(this.model, settings).flatMap((system) => {
        let used = 0;
        return satellitesOver(this.site.centre, second, system).map(({ prn, elevation, azimuth }) => ({
          system,
          prn,
          elevation,
          azimuth,
          // Signals gain strength with elevation, as real ones do.
          snr: Math.round(30 + 2.3 * Math.sqrt(elevation) + 2 * this.random()),
          used: elevation >= settings.elevationMask && used++ < USED_PER_SYSTEM,
        }));
      });
      this.sky = { second, settings, satellites };
    }
    return this.sky.satellites;
  }
}
