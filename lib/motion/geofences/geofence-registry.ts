// Holds the zones of one node, and the devices that they are watched for. A `null` topic means every topic.
import type { Point } from '../../geo/sphere';
import type { IgnoredReason } from '../../positions/filter/filter';
import type { Report } from '../../positions/report';
import { GeosError } from '../../util/errors';
import type { DeviceContext } from '../device';
import { DeviceTable, type Snapshot } from '../device-table';
import { checkLimits, countVertices, type Zone } from '../zones';
import { CommonZones, type CommonZonesState } from './common-zones';
import {
  type DeviceGeofenceState,
  DeviceGeofences,
  type GeofenceContext,
  MAX_DWELL_FOR_PASSES_MS,
  newDeviceGeofenceState,
  type ZoneEvent,
} from './device-geofences';
import type { Geofence } from './geofence';

/** Zones often come before the first position of their topic, but not by this long. */
const FIRST_POSITION_WITHIN_MS = 60_000;

export interface GeofenceOptions {
  zones: Zone[];
  dwell: number;
  lostAfter: number;
  passes: boolean;
  initialEvents: 'all' | 'inside';
  measureTo: string;
  /** The name for a source with neither a name nor a topic. */
  name: string;
}

export interface GeofenceSink extends DeviceContext {
  onEvent(topic: string, event: ZoneEvent): void;
  /** There can be a million of these in all, so they are generated as they are taken. */
  onManyEvents(topic: string, events: Iterable<ZoneEvent>): void;
  /** This is called once for each zone. */
  onTooSmall(zone: string, name: string, error: number): void;
  /** These topics were given zones, but have sent no position. */
  onUnusedTopics(topics: string[]): void;
  onEvicted(topic: string): void;
}

/** A `centre` of `null` means the device's current position. A resize keeps the anchor's centre. */
export type AnchorRequest =
  { action: 'anchor'; radius: number; centre: Point | null } | { action: 'resize'; radius: number };

/** Holds the fields that a position gains on its way through the node. */
export interface ZoneFields {
  zones: string[];
  zonesKnown: boolean;
  zoneDistance: number | null;
  zoneBearing: number | null;
}

export type GeofenceSnapshot = Snapshot<CommonZonesState, DeviceGeofenceState>;

const areSame = (a: Zone[] | null, b: Zone[] | null): boolean => JSON.stringify(a) === JSON.stringify(b);
const ownVertices = ({ state }: DeviceGeofences): number => countVertices(state.zones ?? []);

export class GeofenceRegistry {
  readonly devices: DeviceTable<DeviceGeofences>;
  private readonly common: CommonZones;
  /** The vertices of all topics' own zones are kept as a sum, so that setting them takes no pass over the topics. */
  private ownVertexCount = 0;
  /** Holds the devices that have zones but no position yet, and the time at which they got the zones. */
  private readonly awaitingPosition = new Map<DeviceGeofences, number>();

  constructor(
    options: GeofenceOptions,
    private readonly sink: GeofenceSink,
  ) {
    this.common = new CommonZones(options.zones);
    const context: GeofenceContext = {
      now: sink.now,
      onProblem: sink.onProblem,
      common: this.common,
      dwellMs: options.dwell * 1000,
      lostAfterMs: options.lostAfter * 1000,
      detectsPasses: options.passes && options.dwell * 1000 <= MAX_DWELL_FOR_PASSES_MS,
      reportsOutside: options.initialEvents === 'all',
      measureTo: options.measureTo,
      onEvent: ({ topic }, event) => sink.onEvent(topic, event),
      onManyEvents: ({ topic }, events) => sink.onManyEvents(topic, events),
      onChanged: sink.onChanged,
      onTooSmall(geofence, name, error) {
        if (!geofence.hasSizeWarning) sink.onTooSmall(geofence.zone.name, name, error);
        geofence.hasSizeWarning = true;
      },
    };
    this.devices = new DeviceTable<DeviceGeofences>({
      newState: (topic) => newDeviceGeofenceState(topic || options.name),
      onChanged: sink.onChanged,
      newDevice: (topic, state) => new DeviceGeofences(topic, state, context),
      onEvicted: (device) => {
        this.forget(device);
        sink.onEvicted(device.topic);
      },
    });
  }

  get shared(): CommonZonesState {
    return this.common.snapshot();
  }

  /** Yields the zones of all topics, the shared ones first, without the anchors. */
  *allGeofences(): Iterable<Geofence> {
    yield* this.common.all;
    for (const device of this.devices.all()) yield* device.own ?? [];
  }

  /** Returns why the report's position was not used, or `null`. */
  add(topic: string, report: Report): IgnoredReason | null {
    return this.devices.use(topic).add(report);
  }

  /** Call this after the report has been added. */
  fieldsOf(topic: string, { position, doubt }: Report): ZoneFields {
    const device = this.devices.use(topic);
    const measured = position && !doubt ? device.measure() : null;
    return {
      zones: device.zonesInside(),
      zonesKnown: device.areZonesKnown,
      zoneDistance: measured?.distance ?? null,
      zoneBearing: measured?.bearing ?? null,
    };
  }

  /** Reports the topics whose zones are not used, as when a message with zones has kept its MQTT topic. */
  checkUnusedTopics(): void {
    const topics: string[] = [];
    for (const [device, since] of this.awaitingPosition) {
      if (this.sink.now() - since < FIRST_POSITION_WITHIN_MS) break;
      this.awaitingPosition.delete(device);
      if (!device.hasReported) topics.push(device.topic);
    }
    if (topics.length > 0) this.sink.onUnusedTopics(topics);
  }

  /** Replaces the zones that messages have set. */
  setZones(topic: string | null, zones: Zone[]): void {
    this.checkLimits(topic, zones);
    if (topic === null) this.setCommonZones(zones);
    else {
      const device = this.devices.use(topic);
      this.setOwnZones(device, zones);
      const isUnused = !device.hasReported && !device.filter.lastAccepted;
      if (isUnused && !this.awaitingPosition.has(device)) this.awaitingPosition.set(device, this.sink.now());
    }
  }

  /** Throws `GEOS_BAD_ZONE` if `setAnchor` would find no device to apply a request to. */
  checkAnchor(topic: string | null, request: AnchorRequest, hostDate: number): void {
    if (topic !== null && request.action === 'anchor' && request.centre) return;
    if (this.devices.select(topic).some((device) => anchorCentre(device, request, hostDate, topic))) return;
    if (request.action === 'resize') throw new GeosError('GEOS_BAD_ZONE', 'noAnchorToResize');
    throw new GeosError('GEOS_BAD_ZONE', request.centre ? 'noTopicToAnchor' : 'noPlaceToAnchor');
  }

  /** Returns the names of the devices that got no anchor, because they have no current position. */
  setAnchor(topic: string | null, request: AnchorRequest, hostDate: number): string[] {
    this.checkAnchor(topic, request, hostDate);
    const missed: string[] = [];
    for (const device of topic === null ? this.devices.all() : [this.devices.use(topic)]) {
      const centre = anchorCentre(device, request, hostDate, topic);
      if (centre) device.setAnchor(centre, request.radius, hostDate, request.action === 'resize');
      else if (request.action === 'anchor') missed.push(device.state.name);
    }
    return missed;
  }

  raiseAnchor(topic: string | null): void {
    for (const device of this.devices.select(topic)) if (device.state.anchor) device.raiseAnchor();
  }

  reset(topic: string | null): void {
    for (const device of this.devices.select(topic)) {
      this.devices.remove(device);
      this.forget(device);
    }
    if (topic === null) this.setCommonZones([]);
  }

  /** The result shares its objects with the live state, so that taking it costs little. */
  snapshot(): GeofenceSnapshot {
    return { shared: this.shared, topics: this.devices.snapshot() };
  }

  restore({ shared, topics }: GeofenceSnapshot): void {
    // The shared state may be lost, or older than a topic's. No zone may then get a serial that a topic knows.
    const known = Math.max(
      ...topics.map(([, { crossings }]) => crossings.initialReport?.serial ?? crossings.knownSerial),
    );
    const common = shared ?? { zones: [], serials: [], lastSerial: 0 };
    this.common.restore({ ...common, lastSerial: Math.max(common.lastSerial, known) });
    this.devices.restore(topics);
    for (const device of this.devices.all()) {
      this.ownVertexCount += ownVertices(device);
      // The dialog's zones may have changed since the snapshot.
      device.updateCommonZones();
    }
  }

  private forget(device: DeviceGeofences): void {
    this.ownVertexCount -= ownVertices(device);
    this.awaitingPosition.delete(device);
  }

  private setOwnZones(device: DeviceGeofences, zones: Zone[] | null): void {
    // A flow may send the same zones with each position.
    if (areSame(zones, device.state.zones)) return;
    this.ownVertexCount += countVertices(zones ?? []) - ownVertices(device);
    device.setZones(zones);
  }

  private setCommonZones(zones: Zone[]): void {
    if (!areSame(zones, this.shared.zones)) this.sink.onChanged(null, 'command');
    this.common.setByMessage(zones);
    for (const device of this.devices.all()) {
      if (device.state.zones) this.setOwnZones(device, null);
      else device.updateCommonZones();
    }
  }

  /** The limit on zones is for each topic, and that on vertices is for all topics together. */
  private checkLimits(topic: string | null, zones: Zone[]): void {
    const { configuredNames, configuredVertices, verticesByMessage } = this.common;
    const replaced = topic === null ? 0 : (this.devices.select(topic).map(ownVertices)[0] ?? 0);
    const kept = topic === null ? 0 : verticesByMessage + this.ownVertexCount - replaced;
    const added = zones.filter(({ name }) => !configuredNames.has(name));
    checkLimits(configuredNames.size + added.length, configuredVertices + kept + countVertices(zones));
  }
}

/** An anchor at a given place for every topic leaves out those that send no positions, which would only raise `lost`. */
function anchorCentre(
  device: DeviceGeofences,
  request: AnchorRequest,
  hostDate: number,
  topic: string | null,
): Point | null {
  if (request.action === 'resize') return device.state.anchor;
  if (!request.centre) return device.currentPosition(hostDate);
  return topic !== null || !device.status(hostDate).isGone ? request.centre : null;
}
