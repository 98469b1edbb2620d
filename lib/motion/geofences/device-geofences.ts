// Watches one device: its crossings, its own zones and anchor, and whether its positions have stopped.
import { exactBearing, exactMetres } from '../../geo/ellipsoid';
import type { Point } from '../../geo/sphere';
import type { IgnoredReason } from '../../positions/filter/filter';
import { LONG_STAY_MS } from '../../positions/filter/intervals';
import { isoTimeOf, type Report } from '../../positions/report';
import { isDiscontinuous, type Sample, type Step, type TimedPoint } from '../../positions/sample';
import { DAY_MS } from '../../protocol/calendar';
import { Device, type DeviceContext, type DeviceState, newDeviceState } from '../device';
import type { CircleZone, Zone } from '../zones';
import type { CommonZones } from './common-zones';
import {
  type Crossing,
  CrossingDetector,
  type CrossingSink,
  type CrossingState,
  newCrossingState,
} from './crossing-detector';
import { type Geofence, GeofenceList, geofenceOf, keysOf, overlay } from './geofence';
import { isVehicleStep } from './passes';
import { INDEPENDENT_AFTER_MS, type Side } from './zone-state';

export const ANCHOR = 'anchor';
/** An older position is no place to set an anchor at. */
const CURRENT_FOR_MS = 60_000;
/** A longer dwell than this default says that driving through a zone must not count. */
export const MAX_DWELL_FOR_PASSES_MS = 5000;
/** From this speed in m/s, a slow walk with pauses, a device is on its way somewhere. */
const ARRIVING_SPEED = 0.5;

export interface ZoneEvent {
  event: Crossing['event'] | 'lost' | 'found';
  zone: string | null;
  name: string;
  time: string | null;
  lat: number | null;
  lon: number | null;
  anchored: boolean;
}

export interface DeviceGeofenceState extends DeviceState {
  crossings: CrossingState;
  /** The last position that was good enough to watch by. */
  lastUsable: Sample | null;
  isLost: boolean;
  /** The zones of a message with this topic. They replace those of a message with none. */
  zones: Zone[] | null;
  anchor: CircleZone | null;
}

export interface GeofenceContext extends DeviceContext {
  common: CommonZones;
  dwellMs: number;
  /** 0 means never. */
  lostAfterMs: number;
  detectsPasses: boolean;
  reportsOutside: boolean;
  measureTo: string;
  onEvent(device: DeviceGeofences, event: ZoneEvent): void;
  onManyEvents(device: DeviceGeofences, events: Iterable<ZoneEvent>): void;
  onTooSmall(geofence: Geofence, name: string, error: number): void;
}

/** Holds what the node's status needs to know of one device. */
export interface ZoneStatus {
  /** It is `lost`, or it has not reported since the node started. */
  isSilent: boolean;
  /** It has been silent for a day and has no anchor, like a phone that is no longer used. */
  isGone: boolean;
  isCertain: boolean;
  isZoneTooSmall: boolean;
  hasZones: boolean;
  isInZone: boolean;
  anchor: Side | 'uncertain' | null;
}

export function newDeviceGeofenceState(name: string): DeviceGeofenceState {
  const crossings = newCrossingState();
  return { ...newDeviceState(name), crossings, lastUsable: null, isLost: false, zones: null, anchor: null };
}

function* outsideEvents(geofences: Iterable<Geofence>, event: ZoneEvent): Iterable<ZoneEvent> {
  for (const { zone } of geofences) yield { ...event, zone: zone.name };
}

export class DeviceGeofences extends Device<DeviceGeofenceState, GeofenceContext> implements CrossingSink {
  /** Some report has come since the node started. */
  hasReported = false;
  /** The zones of a message with this topic. */
  own = this.state.zones?.map(geofenceOf) ?? null;
  private anchor = this.state.anchor && geofenceOf(this.state.anchor);
  private readonly detector = new CrossingDetector(this.state.crossings, this.buildList(), this.context.dwellMs, this);
  /** The zone that `measureTo` names. It is `undefined` until it has been looked up. */
  private target: Geofence | null | undefined;
  private lastStep: Step | null = null;
  /** The host's time of the last accepted position, or of the node's start. */
  private acceptedAt = this.context.now();
  /** The host's time at which the wait for `lost` began. */
  private aliveAt = this.context.now();
  /** The same in the source's time. A stored position does not set it, since it may be hours older than the last one. */
  private aliveAtSource: number | null = null;

  status(hostDate: number): ZoneStatus {
    const { state, detector, anchor } = this;
    const isSilent = state.isLost || (!this.hasReported && this.isLostAfter(this.context.now() - this.aliveAt));
    return {
      isSilent,
      isGone: isSilent && !anchor && hostDate - (state.lastUsable?.arrival ?? -Infinity) > DAY_MS,
      isCertain: this.areZonesKnown,
      isZoneTooSmall: detector.isZoneTooSmall,
      hasZones: anchor !== null || this.context.common.all.length > 0 || Boolean(this.own?.length),
      isInZone: detector.isInAnyZone,
      anchor: anchor && (detector.sideOf(anchor) ?? 'uncertain'),
    };
  }

  get areZonesKnown(): boolean {
    return this.state.lastUsable !== null && this.detector.isCertain;
  }

  zonesInside(): string[] {
    return this.detector.zonesInside();
  }

  /** Measures from the last accepted position to the centre of the zone that `measureTo` names. */
  measure(): { distance: number; bearing: number } | null {
    if (this.target === undefined)
      this.target = this.detector.list.all().find(({ zone }) => zone.name === this.context.measureTo) ?? null;
    const from = this.filter.lastAccepted;
    if (!this.target || !from) return null;
    const { centre } = this.target.shape;
    return { distance: exactMetres(from, centre), bearing: exactBearing(from, centre) };
  }

  override add(report: Report): IgnoredReason | null {
    if (!this.hasReported) this.aliveAt = this.context.now();
    this.hasReported = true;
    if (report.doubt) this.detector.interrupt();
    const ignored = super.add(report);
    // A phone that sends only cell-tower positions is alive. An anchor watch is blind with them, though.
    if (ignored === 'outlier' && !report.doubt && !this.anchor) this.recordAlive(this.state.filter.order.newest?.at);
    return ignored;
  }

  /** A position with no time may come from an inject node, with which a user tries a zone from far away. */
  needsOutlierTest({ timestamp }: Report): boolean {
    return this.context.dwellMs > 0 && timestamp !== null;
  }

  onTime(at: number): void {
    const last = this.filter.lastAccepted;
    if (last) this.confirmIfSilent(at - last.at);
    if (this.aliveAtSource !== null) this.reportIfLost(at - this.aliveAtSource);
  }

  override tick(now: number): void {
    super.tick(now);
    this.confirmIfSilent(now - this.acceptedAt);
    // After a restart, a source that is no longer wired in must not raise `lost`, unless an anchor depends on it.
    if (this.hasReported || this.anchor) this.reportIfLost(now - this.aliveAt);
  }

  onStep(step: Step): void {
    const { from, to } = step;
    const vehicleStep = this.context.detectsPasses && isVehicleStep(step, this.lastStep) ? step : null;
    this.lastStep = step;
    this.acceptedAt = this.context.now();
    // A 2D fix is too rough to watch by, though one that is far enough off still shows a crossing.
    if (!to.is2d) this.recordUsable(to);
    // The device has been at the far end of a jump since `from`, so a crossing is dated to that.
    if (isDiscontinuous(step) && from !== to) this.detector.add(from, 0, null);
    this.detector.add(to, to.at - from.at, vehicleStep);
  }

  currentPosition(hostDate: number): Sample | null {
    const { lastUsable, isLost } = this.state;
    if (!lastUsable || isLost) return null;
    return this.filter.intervals.isOverdue(Math.abs(hostDate - lastUsable.arrival), CURRENT_FOR_MS) ? null : lastUsable;
  }

  /**
   * Sets the anchor zone. If the device is in it, it starts inside, so that a boat that drags at once gives `leave`
   * whatever its error. A resized anchor keeps its side, so that each `leave` is followed by an `enter`.
   */
  setAnchor({ lat, lon }: Point, radius: number, hostDate: number, isResize: boolean): void {
    const before = isResize && this.anchor ? this.detector.sideOf(this.anchor) : null;
    const position = this.currentPosition(hostDate);
    const isInside = position !== null && exactMetres(position, { lat, lon }) < radius;
    const side = before ?? (isInside ? 'inside' : null);
    const anchor = geofenceOf((this.state.anchor = { name: ANCHOR, lat, lon, radius }));
    this.anchor = anchor;
    this.updateZones();
    this.detector.initZone(anchor, side);
    this.context.onChanged(this.topic, 'command');
    if (isInside && side === 'inside') this.emit('inside', ANCHOR, position);
    // An alarm flow has ignored the earlier `lost`, which had no anchor.
    if (this.state.isLost && !isResize) this.emit('lost', null, this.state.lastUsable);
  }

  raiseAnchor(): void {
    this.anchor = this.state.anchor = null;
    this.updateZones();
    this.context.onChanged(this.topic, 'command');
  }

  setZones(zones: Zone[] | null): void {
    this.state.zones = zones;
    this.own = zones?.map(geofenceOf) ?? null;
    this.updateZones();
    this.context.onChanged(this.topic, 'command');
  }

  /** Takes up a change in the common zones, in a device that has no zones of its own. */
  updateCommonZones(): void {
    const list = this.buildList();
    this.detector.setList(list, this.own || this.anchor ? keysOf(list.all()) : this.context.common.keys);
    this.target = undefined;
  }

  /** A serial does not show that a zone is new if it is the device's own, or was hidden by one. So those are marked. */
  private updateZones(): void {
    const { detector } = this;
    const known = keysOf(detector.list.all().filter((geofence) => detector.knows(geofence)));
    this.updateCommonZones();
    for (const geofence of detector.list.all())
      if (!known.has(geofence.key) && detector.knows(geofence)) detector.initZone(geofence, null);
  }

  private buildList(): GeofenceList {
    const { own, anchor } = this;
    const { configured, all } = this.context.common;
    return new GeofenceList(own ? configured : all, overlay(own ?? [], anchor ? [anchor] : []));
  }

  onTooSmall(geofence: Geofence, error: number): void {
    this.context.onTooSmall(geofence, this.state.name, error);
  }

  onCrossing({ event, geofence, point }: Crossing): void {
    // A boat that starts outside its anchor zone must raise the same alarm as one that drags.
    if (event === 'outside' && geofence === this.anchor) this.emit('leave', ANCHOR, point);
    else if (event !== 'outside' || this.context.reportsOutside) this.emit(event, geofence.zone.name, point);
    else this.context.onChanged(this.topic, 'event');
  }

  onInitiallyOutside(geofences: Iterable<Geofence>, point: TimedPoint): void {
    const { context } = this;
    if (context.reportsOutside)
      context.onManyEvents(this, outsideEvents(geofences, this.eventAt('outside', null, point)));
    context.onChanged(this.topic, 'event');
  }

  /** A parked phone's outlier can fall into a zone too, so a device that was not on its way must miss some reports. */
  private confirmIfSilent(silenceMs: number): void {
    const { dwellMs } = this.context;
    if (silenceMs < Math.max(INDEPENDENT_AFTER_MS, dwellMs)) return;
    const speed = Math.max(this.lastStep?.to.speed ?? 0, this.lastStep?.from.speed ?? this.lastStep?.previousPace ?? 0);
    const isArriving = speed >= ARRIVING_SPEED && dwellMs <= MAX_DWELL_FOR_PASSES_MS;
    const hasStayed = silenceMs >= LONG_STAY_MS || this.filter.intervals.isOverdue(silenceMs, 0);
    if (isArriving || hasStayed) this.detector.confirmBySilence();
  }

  private recordAlive(at: number | undefined): void {
    this.aliveAt = this.context.now();
    this.aliveAtSource = at ?? null;
  }

  private recordUsable(sample: Sample): void {
    this.state.lastUsable = sample;
    this.recordAlive(sample.at);
    if (!this.state.isLost) return;
    this.state.isLost = false;
    this.emit('found', null, sample);
  }

  private isLostAfter(silenceMs: number): boolean {
    const { lostAfterMs } = this.context;
    return lostAfterMs > 0 && this.filter.intervals.isOverdue(silenceMs, lostAfterMs);
  }

  private reportIfLost(silenceMs: number): void {
    if (this.state.isLost || !this.isLostAfter(silenceMs)) return;
    this.state.isLost = true;
    this.emit('lost', null, this.state.lastUsable);
  }

  private eventAt(event: ZoneEvent['event'], zone: string | null, point: TimedPoint | null): ZoneEvent {
    const { name, anchor } = this.state;
    const [time, lat, lon] = [point && isoTimeOf(point), point?.lat ?? null, point?.lon ?? null];
    return { event, zone, name, time, lat, lon, anchored: anchor !== null };
  }

  private emit(event: ZoneEvent['event'], zone: string | null, point: TimedPoint | null): void {
    this.context.onEvent(this, this.eventAt(event, zone, point));
    this.context.onChanged(this.topic, 'event');
  }
}
