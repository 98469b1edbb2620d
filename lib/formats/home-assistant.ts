// Writes the MQTT messages that make each topic a device in Home Assistant 2024.11 or later, by device discovery.
import { ASSUMED_ERROR } from '../positions/reader/reader';
import type { Fields } from '../positions/reader/values';
import { Backoff } from '../util/backoff';
import type { Clock } from '../util/clock';
import { type Format, KMH_PER_METRE_PER_SECOND, type Output, round, roundCoordinate, scaled } from './format';
import type { GoodPosition, Source } from './source';

export interface HomeAssistantOptions {
  discoveryPrefix: string;
  topicPrefix: string;
}

/** The sensors become unavailable when three states in a row are missing, as when Node-RED has stopped. */
const STATE_EVERY_MS = 30_000;
const EXPIRE_AFTER_S = (3 * STATE_EVERY_MS) / 1000;
/** The state is not retained, and Home Assistant subscribes to it only some time after it has read the config. */
const STATE_AFTER_CONFIG_MS = 5000;
/**
 * The mqtt out node drops messages while it has no broker, and does not say so. So the config is repeated with a
 * back-off, whose limit stays low for as long as a broker may take to boot after a power cut.
 */
const REPEAT = { minMs: 2000, startUpMs: 300_000, maxAtStartUpMs: 30_000, maxMs: 600_000 };
/** Home Assistant refuses a longer state. */
const MAX_STATE_LENGTH = 255;

interface Sensor {
  key: string;
  /** An optional sensor is announced once it has had a value. */
  isOptional?: boolean;
  config: Fields;
  /** `null` makes the sensor's state unknown. */
  read(source: Source): string | number | null;
}

const onOrOff = (isOn: boolean): string => (isOn ? 'ON' : 'OFF');
const DISTANCE = { platform: 'sensor', device_class: 'distance', unit_of_measurement: 'km' };

const SENSORS: Sensor[] = [
  {
    key: 'speed',
    config: {
      platform: 'sensor',
      name: 'Speed',
      device_class: 'speed',
      unit_of_measurement: 'km/h',
      state_class: 'measurement',
    },
    read: ({ position }) => scaled(position?.speed, KMH_PER_METRE_PER_SECOND, 1),
  },
  {
    key: 'has_position',
    config: { platform: 'binary_sensor', name: 'Has position', icon: 'mdi:crosshairs-gps' },
    read: ({ position }) => onOrOff(position !== null),
  },
  {
    key: 'odometer',
    isOptional: true,
    // `total_increasing` would take an odometer that was set back for a new meter, and count all of it again.
    config: { ...DISTANCE, name: 'Odometer', state_class: 'total' },
    read: ({ odometer }) => scaled(odometer, 0.001, 3),
  },
  {
    key: 'distance_today',
    isOptional: true,
    config: { ...DISTANCE, name: 'Distance today', state_class: 'total_increasing' },
    read: ({ distanceToday }) => scaled(distanceToday, 0.001, 3),
  },
  {
    key: 'zones',
    isOptional: true,
    config: { platform: 'sensor', name: 'Zones', icon: 'mdi:map-marker-radius' },
    read: ({ zones }) => zones && [...(zones.join(', ') || 'none')].slice(0, MAX_STATE_LENGTH).join(''),
  },
  {
    key: 'problem',
    isOptional: true,
    config: {
      platform: 'binary_sensor',
      name: 'Problem',
      device_class: 'problem',
      json_attributes_template: "{{ {'alarms': value_json.alarms} | tojson }}",
    },
    read: ({ health }) => health && onOrOff(!health.ok),
  },
];

/** Returns an id of `A-Za-z0-9_-`. Each other character, and `_` itself, is escaped, so no two topics share an id. */
function deviceId(topic: string): string {
  return topic.replace(/[^A-Za-z0-9-]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`);
}

/** Writes the messages of one device, and keeps track of when each is due again. */
class Device {
  private readonly id: string;
  private readonly topics: { config: string; position: string; state: string };
  private readonly backoff = new Backoff();
  private readonly createdAt: number;
  private sensors = SENSORS.filter(({ isOptional }) => !isOptional);
  private announcedName: string | null = null;
  private location: GoodPosition | null = null;
  private configDueAt = 0;
  private stateDueAt = 0;

  constructor(
    topic: string,
    { discoveryPrefix, topicPrefix }: HomeAssistantOptions,
    private readonly clock: Pick<Clock, 'now'>,
  ) {
    const id = (this.id = deviceId(topic));
    this.topics = {
      config: `${discoveryPrefix}/device/${id}/config`,
      position: `${topicPrefix}/${id}/position`,
      state: `${topicPrefix}/${id}/state`,
    };
    this.createdAt = clock.now();
  }

  write(source: Source): Output[] {
    this.location = source.unsent;
    if (this.updateConfig(source)) return this.announce(source);
    return [...this.position(), this.state(source)];
  }

  writeHealth(source: Source): Output[] {
    return this.updateConfig(source) ? this.announce(source) : [this.state(source)];
  }

  tick(source: Source): Output[] {
    const now = this.clock.now();
    if (this.updateConfig(source) || now >= this.configDueAt) return this.announce(source);
    return now >= this.stateDueAt ? [this.state(source)] : [];
  }

  /** While there is a position, the last one sent is repeated too, because the thinning may pass no other for long. */
  announce(source: Source): Output[] {
    const outputs = [
      this.config(source),
      ...((source.position ?? source.unsent) ? this.position() : []),
      this.state(source),
    ];
    const now = this.clock.now();
    const isStartingUp = now - this.createdAt < REPEAT.startUpMs;
    this.configDueAt = now + this.backoff.next(REPEAT.minMs, isStartingUp ? REPEAT.maxAtStartUpMs : REPEAT.maxMs);
    this.stateDueAt = now + STATE_AFTER_CONFIG_MS;
    return outputs;
  }

  /** An empty retained message removes the device, and makes the broker forget the topic. */
  remove(): Output[] {
    return [this.topics.config, this.topics.position].map((topic) => ({ topic, retain: true, payload: '' }));
  }

  /** Takes a new name or sensor, and returns whether there was one. */
  private updateConfig(source: Source): boolean {
    const added = SENSORS.filter((sensor) => !this.sensors.includes(sensor) && sensor.read(source) !== null);
    if (added.length === 0 && this.announcedName === source.name) return false;
    this.sensors = [...this.sensors, ...added];
    this.announcedName = source.name;
    return true;
  }

  private config({ name }: Source): Output {
    const { id, topics } = this;
    // The tracker has no availability, because zone automations skip a change from a state with no coordinates. It has
    // no `state_topic` either, which Home Assistant 2027.1 drops, and which it would inherit from the root.
    const tracker = {
      platform: 'device_tracker',
      name: null,
      source_type: 'gps',
      json_attributes_topic: topics.position,
    };
    const components: Record<string, Fields> = { tracker: { ...tracker, unique_id: `geos_${id}_tracker` } };
    for (const { key, config } of this.sensors) {
      components[key] = {
        ...config,
        unique_id: `geos_${id}_${key}`,
        state_topic: topics.state,
        value_template: `{{ value_json.${key} }}`,
        expire_after: EXPIRE_AFTER_S,
        ...('json_attributes_template' in config && { json_attributes_topic: topics.state }),
      };
    }
    const payload = {
      device: { identifiers: [`geos_${id}`], name },
      origin: { name: 'node-red-contrib-geos' },
      components,
    };
    return { topic: topics.config, retain: true, payload };
  }

  /** Nothing is sent with no position, because a `null` would erase the tracker's location. */
  private position(): Output[] {
    if (!this.location) return [];
    const { lat, lon, error } = this.location;
    const payload = {
      latitude: roundCoordinate(lat),
      longitude: roundCoordinate(lon),
      gps_accuracy: round(error ?? ASSUMED_ERROR, 2),
    };
    return [{ topic: this.topics.position, retain: true, payload }];
  }

  /** Every key is present, because Home Assistant keeps sensors that were announced before a restart of Node-RED. */
  private state(source: Source): Output {
    const payload: Fields = {};
    for (const { key, read } of SENSORS) payload[key] = read(source);
    payload.alarms = source.health && [...source.health.alarms];
    const now = this.clock.now();
    if (now >= this.stateDueAt) this.stateDueAt = now + STATE_EVERY_MS;
    return { topic: this.topics.state, retain: false, payload };
  }
}

export function homeAssistantFormat(options: HomeAssistantOptions, clock: Pick<Clock, 'now'>): Format {
  const devices = new WeakMap<Source, Device>();
  const deviceOf = (source: Source): Device => {
    const device = devices.get(source) ?? new Device(source.topic, options, clock);
    devices.set(source, device);
    return device;
  };
  return {
    write: (source) => deviceOf(source).write(source),
    writeHealth: (source) => deviceOf(source).writeHealth(source),
    tick: (source) => deviceOf(source).tick(source),
    announce: (source) => deviceOf(source).announce(source),
    remove: (topic) => new Device(topic, options, clock).remove(),
  };
}
