/**
 * The state of a connection, as flows see it. `searching` is trying other baud rates, `silent` is open but gives
 * nothing usable, and `asleep` is power saving. `binary` means that the receiver sends its binary protocol in place of
 * NMEA. `disconnected` is a failure that is retried, `released` is closed on purpose, and `ended` is the end of a
 * replayed log.
 */
export type LinkState =
  'connecting' | 'searching' | 'connected' | 'silent' | 'asleep' | 'binary' | 'disconnected' | 'released' | 'ended';

/**
 * Classifies a receiver's silence. `usual` needs no action, `doubtful` calls for a query to see whether it is alive,
 * `asleep` is power saving, and `overdue` is a fault. Unless data arrives, the verdict holds until the time `until`.
 */
export interface QuietVerdict {
  verdict: 'usual' | 'doubtful' | 'asleep' | 'overdue';
  until: number;
}
