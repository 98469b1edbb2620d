/** Raise it when the state of trips or zones changes its shape. */
export const STATE_VERSION = 1;

/** What a context store keeps. The topics are a list, since a topic can be any text, `__proto__` too. */
export interface Stored<TopicState> {
  version: number;
  topics: [topic: string, state: TopicState][];
}

/** What the nodes need of `Trips` and `ZoneWatch`. */
export interface Restorable {
  /** Plain JSON. It shares its objects with the live state, so that taking it costs little. */
  snapshot(): unknown;
  /** Throws, and changes nothing, if it is not a snapshot of this version. */
  restore(stored: unknown): void;
}

export function checkStored<State extends Stored<unknown>>(stored: unknown, isSound: (state: State) => boolean): State {
  const state = stored as State;
  const isCurrent = state.version === STATE_VERSION && state.topics.every(([topic]) => typeof topic === 'string');
  if (!isCurrent || !isSound(state)) throw new Error('unreadable state');
  return state;
}
