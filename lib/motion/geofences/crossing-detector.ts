// Tracks whether one device is inside or outside each zone, and emits an event when that changes. Each accepted
// position passes these stages, in this order:
//
// 1. nearby-zones.ts picks the zones that it can affect.
// 2. size-check.ts warns of a zone that is smaller than the error.
// 3. passes.ts enters a zone that a vehicle drives through.
// 4. zone-state.ts confirms a crossing, or a zone's first side.
// 5. The initial report covers all the new zones that the device is far outside of. Such a zone takes no memory.
import { metresBetween } from '../../geo/sphere';
import { type Sample, type Step, type TimedPoint, timedPointOf } from '../../positions/sample';
import type { Geofence, GeofenceList } from './geofence';
import { NearbyZones } from './nearby-zones';
import { findPass } from './passes';
import { queryAt } from './shapes';
import { SizeCheck } from './size-check';
import { confirm, confirmedBySilence, evaluate, type Side, type ZoneState } from './zone-state';

export interface Crossing {
  /** `inside` and `outside` give a zone's first side. */
  event: 'enter' | 'leave' | Side;
  geofence: Geofence;
  point: TimedPoint;
}

export interface CrossingSink {
  onCrossing(crossing: Crossing): void;
  /** The device starts outside these zones. The list is generated on demand, since it may be long. */
  onInitiallyOutside(geofences: Iterable<Geofence>, point: TimedPoint): void;
  onTooSmall(geofence: Geofence, error: number): void;
}

export interface CrossingState {
  /** The device is outside every zone up to this serial that has no entry in `zoneStates`. */
  knownSerial: number;
  /** It has been far outside the newer zones, up to `serial`, since `since`. */
  initialReport: { serial: number; since: TimedPoint; dwellFrom: number } | null;
  zoneStates: ZoneState[];
}

export function newCrossingState(): CrossingState {
  return { knownSerial: 0, initialReport: null, zoneStates: [] };
}

function eventFor(before: Side | null, after: Side): Crossing['event'] {
  return before === null ? after : after === 'inside' ? 'enter' : 'leave';
}

function* filtered(list: GeofenceList, isWanted: (geofence: Geofence) => boolean): Iterable<Geofence> {
  yield* list.all().filter(isWanted);
}

export class CrossingDetector {
  isZoneTooSmall = false;
  private readonly nearby = new NearbyZones();
  private readonly sizeCheck = new SizeCheck();
  private byKey: Map<string, ZoneState>;
  private namesInside: string[] | null = null;

  constructor(
    private readonly state: CrossingState,
    public list: GeofenceList,
    private readonly dwellMs: number,
    private readonly sink: CrossingSink,
  ) {
    this.byKey = new Map(state.zoneStates.map((zoneState) => [zoneState.key, zoneState]));
  }

  /** Every zone's side is known. That of a zone which was added after the last position is not. */
  get isCertain(): boolean {
    const { knownSerial, zoneStates } = this.state;
    return this.list.newestSerial <= knownSerial && zoneStates.every(({ side }) => side !== null);
  }

  get isInAnyZone(): boolean {
    return this.state.zoneStates.some(({ side }) => side === 'inside');
  }

  sideOf({ key, serial }: Geofence): Side | null {
    const zoneState = this.byKey.get(key);
    return zoneState ? zoneState.side : serial <= this.state.knownSerial ? 'outside' : null;
  }

  zonesInside(): string[] {
    const isInside = (geofence: Geofence): boolean => this.sideOf(geofence) === 'inside';
    this.namesInside ??= (this.isInAnyZone ? this.list.all().filter(isInside) : []).map(({ zone }) => zone.name);
    return [...this.namesInside];
  }

  /** Changes the zones, and forgets the states of those whose keys are gone. */
  setList(list: GeofenceList, keys: Set<string>): void {
    this.list = list;
    this.state.zoneStates = this.state.zoneStates.filter(({ key }) => keys.has(key));
    this.byKey = new Map(this.state.zoneStates.map((zoneState) => [zoneState.key, zoneState]));
    this.clearCaches();
  }

  /** Checks whether the detector would take a zone for one that it has seen. */
  knows({ key, serial }: Geofence): boolean {
    return serial <= this.state.knownSerial || this.byKey.has(key);
  }

  /** Sets the side of a zone whose serial does not show that it is new to this device. */
  initZone({ key }: Geofence, side: Side | null): void {
    Object.assign(this.byKey.get(key) ?? this.addZoneState(key, side), { side, pending: null });
    this.clearCaches();
  }

  /** A doubtful position restarts the timers of every pending crossing. */
  interrupt(): void {
    for (const { pending } of this.state.zoneStates) if (pending) pending.dwellFrom = pending.clearSince = null;
    this.state.initialReport = null;
  }

  /** `vehicleStep` is the step to the sample, if passes through a zone are to be detected on it. */
  add(sample: Sample, stepMs: number, vehicleStep: Step | null): void {
    const { state, nearby, sizeCheck } = this;
    sizeCheck.add(sample);
    this.isZoneTooSmall = false;
    if (nearby.isEdgeFree(sample)) return;

    const stepMetres = vehicleStep ? metresBetween(vehicleStep.from, sample) : 0;
    const area = nearby.around(sample, sample.margin + stepMetres, this.list, this.byKey);
    const query = queryAt(sample, sample.margin);
    const crossings: Crossing[] = [];
    let nearestEdge = area.radius - metresBetween(area.centre, sample);
    for (const geofence of area.geofences) {
      const signedDistance = geofence.shape.signedDistance(query);
      nearestEdge = Math.min(nearestEdge, Math.abs(signedDistance));
      if (sizeCheck.isTooSmall(geofence.shape, signedDistance)) {
        this.isZoneTooSmall = true;
        this.sink.onTooSmall(geofence, sizeCheck.steadyError);
      }
      if (vehicleStep && signedDistance + stepMetres > sample.margin)
        this.detectPass(geofence, vehicleStep, signedDistance, crossings);
      this.evaluateZone(geofence, sample, signedDistance, stepMs, crossings);
    }
    this.emit(crossings);
    if (this.list.newestSerial > state.knownSerial) this.advanceInitialReport(sample, this.list.newestSerial);

    const isSettled = this.isCertain && state.zoneStates.every(({ pending }) => !pending);
    nearby.setEdgeFree(sample, isSettled ? nearestEdge : 0);
  }

  /** Confirms what the last position showed, since no other has come for long. */
  confirmBySilence(): void {
    const confirmed = new Set(confirmedBySilence(this.state.zoneStates));
    if (confirmed.size > 0) {
      const crossings = this.list.all().flatMap((geofence) => {
        const zoneState = this.byKey.get(geofence.key);
        if (!zoneState?.pending || !confirmed.has(zoneState)) return [];
        const event = eventFor(zoneState.side, zoneState.pending.side);
        return { event, geofence, point: confirm(zoneState, zoneState.pending) };
      });
      this.emit(crossings);
    }
    this.completeInitialReport();
  }

  private detectPass(geofence: Geofence, step: Step, signedDistance: number, crossings: Crossing[]): void {
    const inside = this.sideOf(geofence) === 'outside' && findPass(geofence.shape, step);
    if (!inside) return;
    const zoneState = this.byKey.get(geofence.key) ?? this.addZoneState(geofence.key, 'outside');
    // Like any crossing, it is dated to the first report inside, if there was one.
    const since = zoneState.pending?.since ?? (signedDistance > 0 ? step.to : inside);
    crossings.push({ event: 'enter', geofence, point: confirm(zoneState, { side: 'inside', since }) });
  }

  private evaluateZone(
    geofence: Geofence,
    sample: Sample,
    signedDistance: number,
    stepMs: number,
    crossings: Crossing[],
  ): void {
    const isNew = geofence.serial > this.state.knownSerial;
    let zoneState = this.byKey.get(geofence.key);
    if (!zoneState && signedDistance < (isNew ? -sample.margin : 0)) return;
    zoneState ??= this.addZoneState(geofence.key, isNew ? null : 'outside');
    const before = zoneState.side;
    const point = evaluate(zoneState, sample, signedDistance, stepMs, this.dwellMs);
    if (point && zoneState.side) crossings.push({ event: eventFor(before, zoneState.side), geofence, point });
    if (zoneState.side === 'outside' && !zoneState.pending && !isNew) this.removeZoneState(zoneState);
  }

  private emit(crossings: Crossing[]): void {
    if (crossings.length === 0) return;
    this.namesInside = null;
    // From one zone straight into the next, the leave comes first.
    crossings.sort((a, b) => a.point.at - b.point.at || Number(b.event === 'leave') - Number(a.event === 'leave'));
    for (const crossing of crossings) this.sink.onCrossing(crossing);
  }

  private advanceInitialReport(sample: Sample, serial: number): void {
    const { state } = this;
    if (!state.initialReport || sample.follows === 'restart')
      state.initialReport = { serial, since: timedPointOf(sample), dwellFrom: sample.observedMs };
    if (sample.observedMs - state.initialReport.dwellFrom >= this.dwellMs) this.completeInitialReport();
  }

  /** A new zone has a state by now, unless the device has been clearly outside it all along. */
  private completeInitialReport(): void {
    const { state } = this;
    const { knownSerial, initialReport } = state;
    if (!initialReport) return;
    state.knownSerial = initialReport.serial;
    state.initialReport = null;
    const withState = new Set(this.byKey.keys());
    const isFarOutside = ({ key, serial }: Geofence): boolean =>
      serial > knownSerial && serial <= initialReport.serial && !withState.has(key);
    this.sink.onInitiallyOutside(filtered(this.list, isFarOutside), initialReport.since);
  }

  private addZoneState(key: string, side: Side | null): ZoneState {
    const zoneState = { key, side, pending: null };
    this.state.zoneStates.push(zoneState);
    this.byKey.set(key, zoneState);
    return zoneState;
  }

  private removeZoneState(zoneState: ZoneState): void {
    this.state.zoneStates.splice(this.state.zoneStates.indexOf(zoneState), 1);
    this.byKey.delete(zoneState.key);
  }

  private clearCaches(): void {
    this.nearby.clear();
    this.namesInside = null;
  }
}
