import { type Command, type CommandKey, COMMANDS, type CommandValue } from '../../lib/protocol/commands';
import type { Receiver } from '../../lib/receiver';

/** What is not known is left out. */
export type PresentSettings = Partial<Record<CommandKey, CommandValue>>;

export function settingsOf(commands: readonly Command[]): PresentSettings {
  return Object.fromEntries(commands.map(({ key, value }) => [key, value]));
}

/** What a receiver's latest replies, and its line, show of the settings that a command can change. */
export function presentSettings({ connection, device }: Receiver): PresentSettings {
  if (connection.state !== 'connected' && connection.state !== 'asleep') return {};
  const { RQUERY, NQUERY } = device.replies.latest;
  const config = RQUERY?.sentence.config;
  const holding = COMMANDS.filter(({ readBack }) =>
    readBack?.query === 'NQUERY' ? NQUERY && readBack.holds(NQUERY.sentence) : config && readBack?.holds(config),
  );
  return { ...settingsOf(holding), ...(connection.link.isAdjustable && connection.link.settings) };
}
