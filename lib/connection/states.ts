// Defines a connection's state machine. An event that a state does not list changes nothing. A `Fault` is the reason,
// shown to the user, why no data arrives.
import { Fault } from '../link/link';
import type { LinkState } from '../link-state';
import { nextRound, type SpeedSearch } from './speed-search';

interface States {
  /** Closed on purpose, because no node uses the link or a flow has freed the port. */
  released: object;
  /** Opening, or waiting for the first sentence. */
  connecting: object;
  /** Listening at each baud rate in turn. The fault is set once a whole round has failed. */
  searching: { search: SpeedSearch; fault: Fault | null };
  connected: object;
  /** Waiting for output after we commanded new line settings. The `fallback` search starts if none comes. */
  switching: { waitMs: number; fallback: SpeedSearch };
  /** Silent because of power saving, which is no fault. */
  asleep: object;
  /** Open, but giving nothing usable. `reopenings` counts the tries to cure that, so that they can be spaced out. */
  silent: { fault: Fault; reopenings: number };
  /** The receiver sends its binary protocol in place of NMEA. */
  binary: { fault: Fault };
  /** The link could not be opened or was lost. It retries by itself, and then reports `opened`. */
  disconnected: { fault: Fault };
  /** A replayed log has finished. */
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
  /** No good sentence arrives, for a known reason that another baud rate would not fix. */
  unusable: { fault: Fault };
  /** The bytes look like output at a wrong baud rate. */
  noise: { search: SpeedSearch };
  lineChanged: States['switching'];
  /** The time to listen at one baud rate is over. `silence` is the fault to report if no rate gave any bytes. */
  waited: { silence: Fault };
  fellAsleep: object;
  /** The receiver has been silent for longer than its settings allow. */
  overdue: { fault: Fault };
}

type UnionByName<Table> = { [Name in keyof Table]: { name: Name } & Table[Name] }[keyof Table];
export type State = UnionByName<States>;
export type Event = UnionByName<Events>;

/** A transition gives the next state, and optionally an action on the link. */
export type Transition = [state: State, action?: 'open' | 'close' | 'trySpeed'];
type Handlers<Data> = { [Name in keyof Events]?: (event: Events[Name], state: Data) => Transition };

const WHEN_IDLE: Handlers<object> = {
  start: () => [{ name: 'connecting' }, 'open'],
  release: () => [{ name: 'released' }],
};

const WHILE_OPEN: Handlers<object> = {
  release: () => [{ name: 'released' }],
  lost: ({ fault }) => [{ name: 'disconnected', fault }],
  logEnded: ({ fault }) => [{ name: 'ended', fault }, 'close'],
  sentence: () => [{ name: 'connected' }],
  binaryFrame: () => [{ name: 'binary', fault: new Fault('binary') }],
  unusable: ({ fault }) => [{ name: 'silent', fault, reopenings: 0 }],
};

/** These apply at a settled baud rate. `searching` and `switching` have their own time limits. */
const WHILE_LISTENING: Handlers<object> = {
  ...WHILE_OPEN,
  noise: ({ search }) => [{ name: 'searching', search, fault: null }, 'trySpeed'],
  lineChanged: ({ waitMs, fallback }) => [{ name: 'switching', waitMs, fallback }],
  overdue: ({ fault }) => [{ name: 'silent', fault, reopenings: 1 }, 'open'],
};

const TRANSITIONS: { [Name in keyof States]: Handlers<States[Name]> } = {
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
      const remaining = search.remaining.slice(1);
      if (remaining.length > 0) return [{ name: 'searching', search: { ...search, remaining }, fault }, 'trySpeed'];
      // No rate gave any noise, so the receiver has gone silent and the baud rate is not the cause.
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

export function transitionFrom(state: State, event: Event): Transition | undefined {
  // The table's type ties each handler to its event and state, but the compiler loses that in a look-up.
  const handler = TRANSITIONS[state.name][event.name] as ((event: Event, state: State) => Transition) | undefined;
  return handler?.(event, state);
}

/** Returns the state that flows see. A commanded change of line settings is not shown as an interruption. */
export function linkStateOf({ name }: State): LinkState {
  return name === 'switching' ? 'connected' : name;
}
