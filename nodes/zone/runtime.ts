import type { Node } from 'node-red';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { ZoneWatch } from '../../lib/motion/zone-watch/zone-watch';
import { parseZones, type Zone } from '../../lib/motion/zones';
import { DeployHandover } from '../motion/deploy-handover';
import { MotionNode } from '../motion/motion-node';
import { evictionWarning } from '../shared/eviction';
import type { Property } from '../shared/properties';
import { type Message, type Runtime, topicOf } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { registerHere } from './here';
import { readInput } from './input';
import { ZONE_PROPERTIES } from './properties';
import { showZoneStatus } from './show-status';

/** The zones are read unparsed, so that `configuredZones` can report what is wrong with them. */
const AS_STORED: Property<unknown> = { value: [], read: (stored) => stored };
const NAMES_IN_WARNING = 10;

function configuredZones(runtime: Runtime, node: Node, stored: unknown): Zone[] | null {
  try {
    return parseZones(stored);
  } catch (error) {
    node.error(runtime.forCatch(error));
    return null;
  }
}

export function registerZone(runtime: Runtime): void {
  const geofencesByNode = new Map<string, ZoneWatch>();
  const handover = new DeployHandover(runtime.RED);
  registerHere(runtime, geofencesByNode);

  runtime.register('geos-zone', { ...ZONE_PROPERTIES, zones: AS_STORED }, (node, options) => {
    const motion = new MotionNode(runtime, node, handover);
    const status = new StatusLine(node, runtime.clock);
    const configured = configuredZones(runtime, node, options.zones);
    const geofences = new ZoneWatch(
      { ...options, zones: configured ?? [], name: options.name || DEFAULT_NAME },
      {
        event: (topic, payload) => motion.send(1, topic, { payload }),
        tooSmall: (zone, name, error) =>
          node.warn(
            runtime.say({ key: 'log.zoneTooSmall', values: { zone, name, error: Number(error.toPrecision(2)) } }),
          ),
        changed: () => motion.changed(true),
        evicted: evictionWarning(runtime, node),
      },
      () => runtime.clock.now(),
    );
    geofencesByNode.set(node.id, geofences);
    node.on('close', () => geofencesByNode.delete(node.id));

    const show = (): void =>
      configured ? showZoneStatus(status, geofences.outlooks()) : status.show('red', 'badZones', 'ring');
    const dropAnchor = (topic: string | null, radius: number): void => {
      const names = geofences.dropAnchor(topic, radius, runtime.clock.date()).slice(0, NAMES_IN_WARNING).join(', ');
      if (names) node.warn(runtime.say({ key: 'log.notAnchored', values: { names } }));
    };
    const handle = (message: Message): void => {
      const { reading, reset, zones, anchor, raise } = readInput(message, runtime.clock.date());
      const topic = topicOf(message);
      if (anchor !== null && !reading) geofences.checkPlace(topic, runtime.clock.date());
      if (reset) geofences.reset(reading ? (topic ?? '') : topic);
      if (zones) geofences.setZones(topic, zones);
      if (raise) geofences.raiseAnchor(topic);
      if (reading) geofences.add(topic ?? '', reading);
      if (anchor !== null) dropAnchor(topic, anchor);
      if (reading) {
        message.payload = { ...(message.payload as object), zones: geofences.zonesIn(topic ?? '') };
        node.send(message);
      }
      // The status of several topics needs a pass over all of them, so only the tick updates it.
      if (geofences.size <= 1) show();
    };
    const tick = (): void => {
      geofences.checkSilence();
      show();
    };
    motion.run(options.store, { state: geofences, handle, tick });
  });
}
