import type { NodeAPI } from 'node-red';
import { registerCommand } from './command/runtime';
import { registerCorrections } from './corrections/runtime';
import { registerDecode } from './decode/runtime';
import { registerIn } from './in/runtime';
import { registerReceiver } from './receiver/runtime';
import { Runtime } from './shared/runtime';
import { registerRoutes } from './sidebar/routes';
import { registerStatus } from './status/runtime';
import { registerTrack } from './track/runtime';
import { registerZone } from './zone/runtime';

export = function (RED: NodeAPI): void {
  const runtime = new Runtime(RED);
  registerReceiver(runtime);
  registerIn(runtime);
  registerDecode(runtime);
  registerCommand(runtime);
  registerStatus(runtime);
  registerTrack(runtime);
  registerZone(runtime);
  registerCorrections(runtime);
  registerRoutes(runtime);
};
