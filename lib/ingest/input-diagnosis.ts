import { QUIET_MS } from '../fixes/burst-order';
import type { Reject } from '../protocol/framer';
import { type NoiseCause, NoiseSniffer } from '../protocol/noise';
import { type Clock, Timer } from '../util/clock';

/**
 * A cause is named after this many bytes: `atPause` once the input falls silent, and `flowing` while it goes on.
 * Flowing plain text needs `plainText`, because it may be the header of a log.
 */
const ENOUGH_BYTES = { atPause: 64, flowing: 4096, plainText: 65_536 };
/** A single bad line at the start of a log is no reason for a warning. */
const ENOUGH_BAD_FIELDS = 3;

export type Diagnosis = { cause: NoiseCause } | { cause: 'bad-fields'; example: Reject };

/** Finds out why a stream has not given a valid sentence yet. Its owner stops it at the first sentence or result. */
export class InputDiagnosis {
  private readonly sniffer = new NoiseSniffer();
  private readonly timer: Timer;
  private readonly badFields: Reject[] = [];
  private hasRejects = false;

  /** `onResult` gets `null` for damaged NMEA, which needs no warning because its rejects are sent out. */
  constructor(
    clock: Clock,
    private readonly onResult: (diagnosis: Diagnosis | null) => void,
  ) {
    this.timer = new Timer(clock);
  }

  get isBlank(): boolean {
    return this.sniffer.isBlank;
  }

  addBytes(bytes: Uint8Array): void {
    this.sniffer.push(bytes);
    if (this.sniffer.bytes >= ENOUGH_BYTES.flowing) this.evaluate(this.sniffer.bytes >= ENOUGH_BYTES.plainText);
  }

  addReject(reject: Reject): void {
    this.hasRejects = true;
    if (reject.reason === 'field') this.badFields.push(reject);
    if (reject.reason === 'no-checksum') this.sniffer.recordMissingChecksum();
  }

  pause(inSentence: boolean): void {
    if (this.sniffer.bytes >= ENOUGH_BYTES.atPause) this.timer.start(QUIET_MS, () => this.evaluate(!inSentence));
  }

  /** Plain text may be the title of a log, as PuTTY writes one, so it counts only if no NMEA is expected to follow. */
  evaluate(mayBlameText: boolean): void {
    const { sniffer, badFields } = this;
    if (sniffer.isBlank) return;
    // A sentence with a bad field has a correct checksum, so the input is not noise.
    if (badFields.length >= ENOUGH_BAD_FIELDS) return this.onResult({ cause: 'bad-fields', example: badFields[0] });
    if (badFields.length > 0) return;
    const { cause } = sniffer;
    if (cause === 'not-nmea' && this.hasRejects) this.onResult(null);
    else if (cause !== 'not-nmea' || mayBlameText) this.onResult({ cause });
  }

  stop(): void {
    this.timer.stop();
  }
}
