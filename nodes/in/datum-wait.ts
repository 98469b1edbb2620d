import { Timer } from '../../lib/util/clock';
import { isForeign } from '../../lib/fixes/datum';
import type { Fix } from '../../lib/fixes/fix';
import { isKnown, type Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';

/** Long enough for the answer to a query's third try. */
const PATIENCE_MS = 5000;
const MOST_FIXES = 500;

/** Keeps a connection's first positions until the receiver has named its datum, or plainly will not. It loses none. */
export class DatumWait {
  private readonly timer: Timer;
  private readonly waiting: Fix[] = [];
  private isOver: boolean;
  private datum: string | null = null;

  constructor(
    private readonly receiver: Receiver,
    private readonly onFix: (fix: Fix) => void,
  ) {
    const { clock, connection, device } = receiver;
    this.timer = new Timer(clock);
    this.isOver = connection.state === 'connected' && Boolean(device.lastFix?.datum);
    connection.on('sentence', this.onSentence).on('state', this.onState);
  }

  get isHolding(): boolean {
    return this.waiting.length > 0;
  }

  add(fix: Fix): void {
    if (this.isOver) return this.onFix(fix);
    if (!this.timer.running) this.timer.start(PATIENCE_MS, () => this.release());
    if (fix.valid || this.isHolding) this.waiting.push(fix);
    else this.onFix(fix);
    if (this.datum !== null || !this.expectsAnswer || this.waiting.length === MOST_FIXES) this.release();
  }

  stop(): void {
    this.timer.stop();
    this.receiver.connection.off('sentence', this.onSentence).off('state', this.onState);
  }

  private get expectsAnswer(): boolean {
    const { connection, commander, device } = this.receiver;
    return connection.link.isWritable && !commander.unsupported && !device.unanswered && !device.replies.latest.RQUERY;
  }

  private release(): void {
    this.timer.stop();
    this.isOver = true;
    for (const fix of this.waiting.splice(0)) this.onFix(inDatum(fix, this.datum ?? fix.datum));
  }

  private readonly onSentence = (sentence: Sentence): void => {
    if (!isKnown(sentence)) return;
    if (sentence.type === 'DTM') this.datum = sentence.datum;
    if (sentence.type === 'RQUERY') this.datum = sentence.config?.datum ?? null;
  };

  /** Another receiver may be plugged in next. */
  private readonly onState = (): void => {
    const { state } = this.receiver.connection;
    if (state !== 'disconnected' && state !== 'released') return;
    this.release();
    this.isOver = false;
    this.datum = null;
  };
}

/** The fix as it would have been, had its datum been known. */
function inDatum(fix: Fix, datum: string | null): Fix {
  if (datum === fix.datum) return fix;
  const doubts: Fix['doubts'] = fix.doubts.filter((doubt) => doubt !== 'datum');
  if (fix.valid && isForeign(datum)) doubts.push('datum');
  return { ...fix, datum, doubts, wgs84: null };
}
