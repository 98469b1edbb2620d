export type LinkState =
  'connecting' | 'searching' | 'connected' | 'silent' | 'asleep' | 'binary' | 'disconnected' | 'released' | 'ended';

/**
 * Classifies a receiver's silence. `usual` needs no action, `doubtful` calls for a query, `asleep` is power saving, and
 * `overdue` is a fault. The verdict holds at least until the time `until`.
 */
export interface QuietVerdict {
  verdict: 'usual' | 'doubtful' | 'asleep' | 'overdue';
  until: number;
}
