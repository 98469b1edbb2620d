import { DEFAULT_NAME } from '../../lib/fixes/fix';
import {
  type AnchorRequest,
  GeofenceRegistry,
  type GeofenceSnapshot,
} from '../../lib/motion/geofences/geofence-registry';
import { GEOFENCE_FORMAT } from '../../lib/storage/stored-state';
import type { Text } from '../../lib/util/text';
import { DeployHandover } from '../shared/deploy-handover';
import { DeviceFacts } from '../motion/device-facts';
import { MotionNode } from '../motion/motion-node';
import { limitedWarning } from '../shared/limited-warning';
import { PositionInput } from '../shared/position-input';
import { type Message, type Runtime, topicOf } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { zoneFacts } from './facts';
import { registerHere } from './here';
import { readInput } from './input';
import { ZONE_PROPERTIES } from './properties';
import { showZoneStatus } from './show-status';
import { readStoredZones } from './stored-zones';

const NAMES_IN_WARNING = 10;
const MAX_ERRORS_AT_START = 10;
/** A flow may send zones with each position, or for each of thousands of topics. */
const ZONE_WARNINGS_PER_MINUTE = 10;

function listOf(names: string[]): string {
  return names.slice(0, NAMES_IN_WARNING).join(', ') + (names.length > NAMES_IN_WARNING ? ', …' : '');
}

export function registerZone(runtime: Runtime): void {
  const geofencesByNode = new Map<string, GeofenceRegistry>();
  const handover = new DeployHandover<GeofenceSnapshot>(runtime.RED);
  registerHere(runtime, geofencesByNode);

  runtime.register('geos-zone', ZONE_PROPERTIES, (node, options) => {
    const motion = new MotionNode(runtime, node, handover);
    const positions = new PositionInput(runtime, node, options);
    const status = new StatusLine(node, runtime);
    const warn = (text: Text): void => node.warn(runtime.say(text));
    const warnOfZones = limitedWarning(runtime, node, ZONE_WARNINGS_PER_MINUTE);
    const warnOfMemory = limitedWarning(runtime, node, 1);
    const { zones, errors } = readStoredZones(options.zones);
    for (const error of errors.slice(0, MAX_ERRORS_AT_START)) node.error(runtime.forCatch(error));
    const geofences = new GeofenceRegistry(
      { ...options, zones, name: options.name || DEFAULT_NAME },
      {
        ...motion.sink,
        onEvent: (topic, payload) => motion.send(1, topic, { payload }),
        onManyEvents: (topic, payloads) => motion.sendMany(1, topic, payloads),
        onTooSmall: (zone, name, error) =>
          warn({ key: 'log.zoneTooSmall', values: { zone, name, error: Number(error.toPrecision(2)) } }),
        onUnusedTopics: (topics) => warnOfZones({ key: 'log.unusedZoneTopics', values: { topics: listOf(topics) } }),
      },
    );
    geofencesByNode.set(node.id, geofences);
    node.on('close', () => geofencesByNode.delete(node.id));
    const facts = new DeviceFacts(runtime.clock);
    runtime.sources.add(node, {
      entries: () => geofences.devices.all(),
      factsOf: (device) => zoneFacts(device, facts, runtime.clock.date()),
      geofences: () => geofences.allGeofences(),
    });

    const showStatus = (): void =>
      showZoneStatus(status, geofences.devices.all(), runtime.clock.date(), motion.storage, errors.length > 0);
    const setAnchor = (topic: string | null, request: AnchorRequest): void => {
      const missed = geofences.setAnchor(topic, request, runtime.clock.date());
      if (missed.length > 0) warn({ key: 'log.notAnchored', values: { names: listOf(missed) } });
      if (request.action === 'anchor' && motion.storage === 'memory') warnOfMemory({ key: 'log.anchorInMemory' });
    };
    const handle = (message: Message): void => {
      const { position, reset, zoneFile, anchor, raise } = readInput(message, positions);
      const topic = topicOf(message);
      if (position) motion.followRename(message, position.report);
      else if (anchor) geofences.checkAnchor(topic, anchor, runtime.clock.date());
      if (reset) geofences.reset(position ? (topic ?? '') : topic);
      if (zoneFile) geofences.setZones(topic, zoneFile.zones);
      if (zoneFile?.warning) warnOfZones(zoneFile.warning);
      if (raise) geofences.raiseAnchor(topic);
      const ignored = position && geofences.add(topic ?? '', position.report);
      if (anchor) setAnchor(topic, anchor);
      if (position) {
        facts.record(geofences.devices.use(topic ?? ''), position, message);
        message.payload = { ...position.payload, ...geofences.fieldsOf(topic ?? '', position.report), ignored };
        node.send(message);
      }
      // The status of several topics needs a pass over all of them, so only the tick updates it.
      if (geofences.devices.size <= 1) showStatus();
    };
    const tick = (): void => {
      geofences.checkUnusedTopics();
      showStatus();
    };
    motion.run(options, { registry: geofences, format: GEOFENCE_FORMAT, handle, tick });
  });
}
