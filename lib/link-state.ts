export type LinkState =
  'connecting' | 'searching' | 'connected' | 'silent' | 'asleep' | 'binary' | 'disconnected' | 'released' | 'ended';

/** What a receiver's silence means, and until when at least it means that. */
export interface QuietVerdict {
  verdict: 'usual' | 'doubtful' | 'asleep' | 'overdue';
  until: number;
}
