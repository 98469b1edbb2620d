import type { NodeAPI } from 'node-red';
import type { Receiver } from '../lib/receiver';
import { registerCommand } from './command/runtime';
import { registerDecode } from './decode/runtime';
import { registerIn } from './in/runtime';
import { registerReceiver } from './receiver/runtime';
import { Runtime } from './shared/runtime';
import { registerRoutes } from './sidebar/routes';
import { registerStatus } from './status/runtime';

export = function (RED: NodeAPI): void {
  const runtime = new Runtime(RED);
  const deployed = new Map<string, Receiver>();
  registerReceiver(runtime, deployed);
  registerIn(runtime);
  registerDecode(runtime);
  registerCommand(runtime);
  registerStatus(runtime);
  registerRoutes(RED, deployed);
};
