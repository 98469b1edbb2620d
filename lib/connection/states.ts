// What each event does to a connection in each state. An event that a state does not list changes nothing.
import { Fault } from '../link/link';
import type { LinkState } from '../link-state';
import { nextRound, type Search } from './speed-search';

interface States {
  released: object;
  connecting: object;
  searching: { search: Search; fault: Fault | null };
  connected: object;
  /** We have told the receiver to change its line, and wait for it at the new settings. */
  switching: { waitMs: number; fallback: Search };
  asleep: object;
  silent: { fault: Fault; reopenings: number };
  binary: { fault: Fault };
  disconnected: { fault: Fault };
  ended: { fault: Fault | null };
}

interface Events {
  start: object;
  release: object;
  opened: object;
  lost: { fault: Fault };
  logEnded: { fault: Fault | null };
  sentence: object;
  binaryFrame: object;
  /** No good sentence comes, for a known reason that no other speed of ours would mend. */
  unusable: { fault: Fault };
  /** Bytes come as at a wrong speed. */
  noise: { search: Search };
  lineChanged: States['switching'];
  /** The time for one speed is over. */
  waited: { silence: Fault };
  fellAsleep: object;
  /** It has been quiet for longer than it may be. */
  overdue: { fault: Fault };
}

type Tagged<Table> = { [Name in keyof Table]: { name: Name } & Table[Name] }[keyof Table];
export type State = Tagged<States>;
export type Event = Tagged<Events>;

/** The next state, and what to do with the link on the way there. */
export type Step = [state: State, action?: 'open' | 'close' | 'trySpeed'];
type Reactions<Data> = { [Name in keyof Events]?: (event: Events[Name], state: Data) => Step };

const WHEN_IDLE: Reactions<object> = {
  start: () => [{ name: 'connecting' }, 'open'],
  release: () => [{ name: 'released' }],
};

const WHILE_OPEN: Reactions<object> = {
  release: () => [{ name: 'released' }],
  lost: ({ fault }) => [{ name: 'disconnected', fault }],
  logEnded: ({ fault }) => [{ name: 'ended', fault }, 'close'],
  sentence: () => [{ name: 'connected' }],
  binaryFrame: () => [{ name: 'binary', fault: new Fault('binary') }],
  unusable: ({ fault }) => [{ name: 'silent', fault, reopenings: 0 }],
};

const WHILE_LISTENING: Reactions<object> = {
  ...WHILE_OPEN,
  noise: ({ search }) => [{ name: 'searching', search, fault: null }, 'trySpeed'],
  lineChanged: ({ waitMs, fallback }) => [{ name: 'switching', waitMs, fallback }],
  overdue: ({ fault }) => [{ name: 'silent', fault, reopenings: 1 }, 'open'],
};

const TRANSITIONS: { [Name in keyof States]: Reactions<States[Name]> } = {
  released: WHEN_IDLE,
  ended: WHEN_IDLE,
  connecting: { ...WHILE_LISTENING, fellAsleep: () => [{ name: 'asleep' }] },
  connected: { ...WHILE_LISTENING, fellAsleep: () => [{ name: 'asleep' }] },
  asleep: WHILE_LISTENING,
  binary: WHILE_LISTENING,
  silent: {
    ...WHILE_LISTENING,
    unusable: ({ fault }, { reopenings }) => [{ name: 'silent', fault, reopenings }],
    overdue: ({ fault }, { reopenings }) => [{ name: 'silent', fault, reopenings: reopenings + 1 }, 'open'],
  },
  switching: {
    ...WHILE_OPEN,
    waited: (_, { fallback }) => [{ name: 'searching', search: fallback, fault: null }, 'trySpeed'],
  },
  searching: {
    ...WHILE_OPEN,
    noise: (_, { search, fault }) => [{ name: 'searching', search: { ...search, heardNoise: true }, fault }],
    waited({ silence }, { search, fault }) {
      const left = search.left.slice(1);
      if (left.length > 0) return [{ name: 'searching', search: { ...search, left }, fault }, 'trySpeed'];
      if (!search.heardNoise) return [{ name: 'silent', fault: silence, reopenings: 1 }, 'open'];
      return [{ name: 'searching', search: nextRound(search), fault: new Fault('wrongSpeed') }, 'trySpeed'];
    },
  },
  disconnected: {
    release: WHILE_OPEN.release,
    lost: WHILE_OPEN.lost,
    opened: () => [{ name: 'connecting' }],
  },
};

export function stepFrom(state: State, event: Event): Step | undefined {
  // The table's type ties each reaction to its event and state, which the compiler cannot follow through a look-up.
  const react = TRANSITIONS[state.name][event.name] as ((event: Event, state: State) => Step) | undefined;
  return react?.(event, state);
}

/** To flows, a commanded change of the line is no break. */
export function linkStateOf({ name }: State): LinkState {
  return name === 'switching' ? 'connected' : name;
}
