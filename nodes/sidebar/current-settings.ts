import { type Command, type CommandKey, COMMANDS, type CommandValue } from '../../lib/protocol/commands';
import type { Receiver } from '../../lib/receiver';

/** Holds settings by their command's key. Unknown settings are omitted. */
export type CurrentSettings = Partial<Record<CommandKey, CommandValue>>;

export function settingsOf(commands: readonly Command[]): CurrentSettings {
  return Object.fromEntries(commands.map(({ key, value }) => [key, value]));
}

/** Returns a receiver's current settings, as its latest replies and its serial line show them, or as they were sent. */
export function currentSettings({ connection, device }: Receiver): CurrentSettings {
  if (connection.state !== 'connected' && connection.state !== 'asleep') return {};
  const { RQUERY, NQUERY } = device.replies.latest;
  const config = RQUERY?.sentence.config;
  // NQUERY replies with the output settings, and RQUERY with the rest. `readBack` says which shows a command's effect.
  const inEffect = COMMANDS.filter(({ readBack }) =>
    readBack?.query === 'NQUERY'
      ? NQUERY && readBack.isApplied(NQUERY.sentence)
      : config && readBack?.isApplied(config),
  );
  // The speed and stop bits are known only on a serial line that we control.
  return {
    ...settingsOf([...inEffect, ...device.unreported.values()]),
    ...(connection.link.isAdjustable && connection.link.settings),
  };
}
