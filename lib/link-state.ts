export type LinkState =
  'connecting' | 'searching' | 'connected' | 'silent' | 'asleep' | 'binary' | 'disconnected' | 'released' | 'ended';

/** A receiver that may save power and has said nothing for this long is asleep. */
export const SLEEP_AFTER_MS = 2500;
