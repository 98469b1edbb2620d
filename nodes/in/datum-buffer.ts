import { Timer } from '../../lib/util/clock';
import { isForeign } from '../../lib/fixes/datum';
import type { Fix } from '../../lib/fixes/fix';
import { isKnown, type Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';

/** This time is long enough for the reply to the third attempt of a query. */
const TIMEOUT_MS = 5000;
/** This bounds the memory when a log is replayed faster than real time. */
const MAX_FIXES = 500;

/**
 * Delays the first fixes of a connection until the receiver has reported its datum, or cannot be expected to. Otherwise
 * they would be sent without conversion to WGS-84. No fix is dropped.
 */
export class DatumBuffer {
  private readonly timer: Timer;
  private readonly waiting: { fix: Fix; arrivedAt: number }[] = [];
  private isPassingThrough: boolean;
  private datum: string | null = null;

  constructor(
    private readonly receiver: Receiver,
    private readonly onFix: (fix: Fix, arrivedAt: number) => void,
  ) {
    const { clock, connection, device } = receiver;
    this.timer = new Timer(clock);
    this.isPassingThrough = connection.state === 'connected' && Boolean(device.lastFix?.datum);
    connection.on('sentence', this.onSentence).on('state', this.onState);
  }

  get isHolding(): boolean {
    return this.waiting.length > 0;
  }

  add(fix: Fix, arrivedAt: number): void {
    if (this.isPassingThrough) return this.onFix(fix, arrivedAt);
    if (!this.timer.running) this.timer.start(TIMEOUT_MS, () => this.stopHolding());
    // A fix without a position needs no datum, and waits only to keep the order.
    if (fix.valid || this.isHolding) this.waiting.push({ fix, arrivedAt });
    else this.onFix(fix, arrivedAt);
    if (this.datum !== null || !this.expectsAnswer || this.waiting.length === MAX_FIXES) this.stopHolding();
  }

  stop(): void {
    this.timer.stop();
    this.receiver.connection.off('sentence', this.onSentence).off('state', this.onState);
  }

  /**
   * A GeoS names its datum in its reply to RQUERY. None is expected if it cannot be asked, stays silent, or has
   * replied.
   */
  private get expectsAnswer(): boolean {
    const { connection, commander, device } = this.receiver;
    return connection.link.isWritable && !commander.unsupported && !device.unanswered && !device.replies.latest.RQUERY;
  }

  private stopHolding(): void {
    this.timer.stop();
    this.isPassingThrough = true;
    for (const { fix, arrivedAt } of this.waiting.splice(0))
      this.onFix(withDatum(fix, this.datum ?? fix.datum), arrivedAt);
  }

  private readonly onSentence = (sentence: Sentence): void => {
    if (!isKnown(sentence)) return;
    if (sentence.type === 'DTM') this.datum = sentence.datum;
    if (sentence.type === 'RQUERY') this.datum = sentence.config?.datum ?? null;
  };

  /** Starts again when the link is lost or a flow closes it (`released`), because another receiver may come next. */
  private readonly onState = (): void => {
    const { state } = this.receiver.connection;
    if (state !== 'disconnected' && state !== 'released') return;
    this.stopHolding();
    this.isPassingThrough = false;
    this.datum = null;
  };
}

/** Returns the fix as it would have been if its datum had been known. */
function withDatum(fix: Fix, datum: string | null): Fix {
  if (datum === fix.datum) return fix;
  // The doubt `datum` warns that the coordinates may be far from WGS-84.
  const doubts: Fix['doubts'] = fix.doubts.filter((doubt) => doubt !== 'datum');
  if (fix.valid && isForeign(datum)) doubts.push('datum');
  return { ...fix, datum, doubts, wgs84: null };
}
