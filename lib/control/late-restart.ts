import type { Log } from '../connection/fault-log';
import { RESTART_MS } from '../health/restart-detector';
import { changesLine, type Command, isSetting } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import type { Clock } from '../util/clock';
import { GeosError } from '../util/errors';
import type { Commander } from './commander';
import type { Device } from './device';
import type { Exchange } from './exchange';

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
  const isRestartDue = (): boolean => clock.now() < restarts.expectedUntil;

  commander.on('obeyed', (command) => {
    atRisk.delete(command.key);
    if (command.key === 'restart') commandedAt = clock.now();
    else if (isRestartDue() && isSetting(command) && !changesLine(command)) atRisk.set(command.key, command);
  });

  // The settings are read in the job, because requests that are queued before it may replace them.
  const resend = async (exchange: Exchange): Promise<void> => {
    const steps = [...atRisk.values()].map((command): RequestStep => ({ command, intent: 'ensure' }));
    atRisk.clear();
    if (steps.length === 0) return;
    await commander
      .run(exchange, steps, false, () => undefined)
      .catch((error: unknown) => {
        const commands = steps.map(({ command }) => command.mnemonic).join(', ');
        const reason = error instanceof GeosError ? error.text : String(error);
        log('warn', { key: 'log.lostInRestart', values: { commands, reason } });
      });
  };

  device.on('restart', () => {
    if (!mayStillRestart()) atRisk.clear();
    // A restart is also reported when it is commanded, before it has happened.
    if (atRisk.size > 0 && !isRestartDue()) commander.inBackground(resend).catch(() => undefined);
  });
}
