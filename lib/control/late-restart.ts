import type { Log } from '../connection/fault-log';
import { RESTART_MS } from '../health/restart-detector';
import { changesLine, type Command, isSetting } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import type { Clock } from '../util/clock';
import { GeosError } from '../util/errors';
import type { Commander } from './commander';
import type { Device } from './device';

/**
 * Requests stop waiting for a commanded restart that shows no sign, because the receiver may have ignored it. If it then
 * comes after all, the settings that were sent meanwhile may be lost in it, and so are sent again.
 */
export function resendAfterLateRestart(device: Device, commander: Commander, clock: Clock, log: Log): void {
  const { restarts } = device.observer;
  const atRisk = new Map<string, Command>();
  let commandedAt = -Infinity;
  // The restart may begin at the end of its minute, and is noticed only once the receiver is back.
  const mayStillRestart = (): boolean => clock.now() - commandedAt < 2 * RESTART_MS;

  commander.on('obeyed', (command) => {
    if (command.key === 'restart') {
      commandedAt = clock.now();
      atRisk.clear();
    } else if (mayStillRestart() && isSetting(command) && !changesLine(command)) atRisk.set(command.key, command);
  });
  device.on('restart', () => {
    // A restart is also reported when it is commanded, before it has happened.
    if (restarts.awaitedSince !== null || !mayStillRestart() || atRisk.size === 0) return;
    const steps = [...atRisk.values()].map((command): RequestStep => ({ command, intent: 'ensure' }));
    commander.request(steps, false, device).catch((error: unknown) => {
      const commands = steps.map(({ command }) => command.mnemonic).join(', ');
      const reason = error instanceof GeosError ? error.text : String(error);
      log('warn', { key: 'log.lostInRestart', values: { commands, reason } });
    });
  });
}
