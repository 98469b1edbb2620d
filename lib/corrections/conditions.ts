// Lists the conditions of a source of corrections, and how each is reported and retried.
import type { Text, Values } from '../util/text';

export type State = 'connecting' | 'streaming' | 'silent' | 'failed';
export type Reason = 'unauthorized' | 'no-mountpoint' | 'unreachable' | 'not-rtcm';

interface Row {
  state: State;
  reason: Reason | null;
  /** This is the longest delay between attempts, where it is longer than the default. */
  longestRetryMs?: number;
}

/**
 * Each condition has a text under `status.corrections` in the message catalog, and each fault has a remedy under
 * `corrections.trouble`.
 */
export const CONDITIONS = {
  connecting: { state: 'connecting', reason: null },
  waiting: { state: 'connecting', reason: null },
  streaming: { state: 'streaming', reason: null },
  dropped: { state: 'connecting', reason: null },
  silent: { state: 'silent', reason: null },
  silentInput: { state: 'silent', reason: null },
  needsPosition: { state: 'silent', reason: null },
  noHost: { state: 'failed', reason: 'unreachable' },
  unreachable: { state: 'failed', reason: 'unreachable' },
  noAnswer: { state: 'failed', reason: 'unreachable' },
  tls: { state: 'failed', reason: 'unreachable' },
  noTlsConfig: { state: 'failed', reason: 'unreachable' },
  refused: { state: 'failed', reason: 'unreachable', longestRetryMs: 300_000 },
  unauthorized: { state: 'failed', reason: 'unauthorized', longestRetryMs: 3_600_000 },
  mountpointNotSet: { state: 'failed', reason: 'no-mountpoint' },
  noMountpoint: { state: 'failed', reason: 'no-mountpoint', longestRetryMs: 300_000 },
  notCaster: { state: 'failed', reason: 'not-rtcm', longestRetryMs: 300_000 },
  notRtcm: { state: 'failed', reason: 'not-rtcm', longestRetryMs: 300_000 },
} as const satisfies Record<string, Row>;

export type Condition = keyof typeof CONDITIONS;

/**
 * These faults keep received frames from reaching the receiver. Their texts are in the same two parts of the catalog.
 */
export const DELIVERY_FAULTS = ['noReceiver', 'readOnly', 'linkDown', 'slowLink'] as const;
export type DeliveryFault = (typeof DELIVERY_FAULTS)[number];

export const HEALTHY_CONDITIONS: readonly (Condition | DeliveryFault)[] = ['connecting', 'waiting', 'streaming'];

/**
 * Describes why a caster gave no corrections. Its values never hold the caster's own text, which could echo a password.
 */
export class CasterError extends Error {
  constructor(
    readonly condition: Condition,
    readonly values: Values = {},
  ) {
    super(condition);
  }
}

export function remedyFor(fault: Condition | DeliveryFault, values: Values): Text {
  return { key: `corrections.trouble.${fault}`, values };
}
