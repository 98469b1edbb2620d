import { homedir } from 'node:os';
import { resolve } from 'node:path';
import type { Clock } from '../../lib/util/clock';
import { GpsdConnector } from '../../lib/link/gpsd';
import { type Connector, Fault } from '../../lib/link/link';
import { ReplayConnector } from '../../lib/link/replay';
import { SerialConnector } from '../../lib/link/serial';
import { TcpConnector } from '../../lib/link/tcp';
import { UdpConnector } from '../../lib/link/udp';
import { BAUD_RATES } from '../../lib/protocol/commands';
import { SimulatorConnector } from '../../lib/simulator/connector';
import { DEFAULT_CENTRE } from '../../lib/simulator/route';
import { Simulator } from '../../lib/simulator/simulator';
import { isEnvReference } from '../shared/environment';
import { endpointOf, RECEIVER_PROPERTIES, type ReceiverProperties } from './properties';

function simulatorFor(options: ReceiverProperties, clock: Clock): Simulator {
  const { model, stopBits } = options;
  // The dialog accepts any speed, but a GeoS has only these.
  const baudRate = BAUD_RATES.find((rate) => rate === options.baudRate) ?? RECEIVER_PROPERTIES.baudRate.value;
  return new Simulator({
    clock,
    model: model === 'auto' || model === 'other' ? undefined : model,
    settings: { baudRate, stopBits },
    centre: { ...DEFAULT_CENTRE, lat: options.simLat, lon: options.simLon },
    route: options.simRoute,
    needsCorrections: options.simCorrections,
  });
}

/** Makes the connection fail if an address is an unset variable, which must not mean "any sender" or "localhost". */
function failIfUnset(addresses: string[], connector: Connector): Connector {
  const variable = addresses.find(isEnvReference);
  if (variable === undefined) return connector;
  const { kind, address, isReadOnly, longestRetryMs } = connector;
  const open = (): Promise<never> => Promise.reject(new Fault('unsetVariable', { variable }));
  return { kind, address, isReadOnly, longestRetryMs, open };
}

/** Expands a leading `~`, as a shell does. */
function withHome(path: string): string {
  return path.replace(/^~(?=[/\\])/, () => homedir());
}

export function connectorFor(options: ReceiverProperties, workingFolder: string, clock: Clock): Connector {
  const { device, listenOn, checksum } = options;
  const { host, port } = endpointOf(options);
  switch (options.connection) {
    case 'serial':
      return new SerialConnector(withHome(options.path), options.name);
    case 'tcp':
      return failIfUnset([host], new TcpConnector(host, port));
    case 'gpsd':
      return failIfUnset([host], new GpsdConnector({ host, port, device, checksum, clock }));
    case 'udp':
      return failIfUnset([host, listenOn], new UdpConnector({ port, listenOn, host, checksum, clock }));
    case 'replay': {
      const file = options.file && resolve(workingFolder, withHome(options.file));
      return new ReplayConnector({ file, speed: options.replaySpeed, loop: options.loop });
    }
    case 'simulator':
      return new SimulatorConnector(simulatorFor(options, clock));
  }
}
