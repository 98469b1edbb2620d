import type { NodeAPI } from 'node-red';
import { type Clock, systemClock } from '../lib/util/clock';
import { registerCommand } from './command/runtime';
import { registerCorrections } from './corrections/runtime';
import { registerDecode } from './decode/runtime';
import { registerFormat } from './format/runtime';
import { registerIn } from './in/runtime';
import { registerReceiver } from './receiver/runtime';
import { Runtime } from './shared/runtime';
import { registerRoutes } from './sidebar/routes';
import { registerStatus } from './status/runtime';
import { registerTrack } from './track/runtime';
import { registerZone } from './zone/runtime';

/** Registers the nodes and the admin routes. Node-RED passes `RED` alone, and tests add a virtual clock. */
export = function (RED: NodeAPI, clock: Clock = systemClock): void {
  const runtime = new Runtime(RED, clock);
  registerReceiver(runtime);
  registerIn(runtime);
  registerDecode(runtime);
  registerCommand(runtime);
  registerStatus(runtime);
  registerTrack(runtime);
  registerZone(runtime);
  registerFormat(runtime);
  registerCorrections(runtime);
  registerRoutes(runtime);
};
