// Lists the conditions of a source of RTCM corrections, which is an NTRIP caster or the node's input. A condition is
// the exact situation, for the node's status. Flows get the coarser `state` and `reason`.
import type { Text, Values } from '../util/text';

export type State = 'connecting' | 'streaming' | 'silent' | 'failed';
export type Reason = 'unauthorized' | 'no-mountpoint' | 'unreachable' | 'not-rtcm';

interface Row {
  state: State;
  reason: Reason | null;
  /**
   * Replaces the default limit of a minute between attempts, where the server has answered and a retry rarely helps.
   */
  longestRetryMs?: number;
}

/**
 * Each condition has a text under `status.corrections` in the message catalog. Each that is not in `HEALTHY_CONDITIONS`
 * also has a remedy under `corrections.trouble`.
 */
export const CONDITIONS = {
  connecting: { state: 'connecting', reason: null },
  // The node's input has had no corrections yet.
  waiting: { state: 'connecting', reason: null },
  streaming: { state: 'streaming', reason: null },
  // A stream that worked has ended, and will be reopened.
  dropped: { state: 'connecting', reason: null },
  silent: { state: 'silent', reason: null },
  silentInput: { state: 'silent', reason: null },
  // The caster has sent nothing, and we have no position to send it yet.
  needsPosition: { state: 'silent', reason: null },
  noHost: { state: 'failed', reason: 'unreachable' },
  unreachable: { state: 'failed', reason: 'unreachable' },
  noAnswer: { state: 'failed', reason: 'unreachable' },
  tls: { state: 'failed', reason: 'unreachable' },
  noTlsConfig: { state: 'failed', reason: 'unreachable' },
  // The caster gave an HTTP error other than a wrong login or mountpoint.
  refused: { state: 'failed', reason: 'unreachable', longestRetryMs: 300_000 },
  unauthorized: { state: 'failed', reason: 'unauthorized', longestRetryMs: 3_600_000 },
  // The caster has answered with a source table that lists the mountpoint.
  listedButRefused: { state: 'failed', reason: 'unauthorized', longestRetryMs: 300_000 },
  mountpointNotSet: { state: 'failed', reason: 'no-mountpoint' },
  noMountpoint: { state: 'failed', reason: 'no-mountpoint', longestRetryMs: 300_000 },
  notCaster: { state: 'failed', reason: 'not-rtcm', longestRetryMs: 300_000 },
  notRtcm: { state: 'failed', reason: 'not-rtcm', longestRetryMs: 300_000 },
} as const satisfies Record<string, Row>;

export type Condition = keyof typeof CONDITIONS;

/** These faults keep good frames from reaching the receiver. Their texts are stored with those of the conditions. */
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
