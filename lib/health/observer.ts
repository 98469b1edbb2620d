import type { Clock } from '../util/clock';
import type { LinkState } from '../link-state';
import type { Reject } from '../protocol/framer';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Text } from '../util/text';
import type { Health } from './health';
import type { HealthFix } from './health-fix';
import { Restarts } from './restarts';
import { Silence } from './silence';

/** A pause of more than 1.5 output periods means that the receiver has skipped a burst of sentences. */
const BREAK = { periods: 1.5, leastMs: 400, usualPeriodMs: 1000 };

/**
 * Takes all input from one receiver, whether it comes from a link or from messages. Passes it to the restart detector,
 * the silence policy and each subscribed `Health`.
 */
export class Observer {
  readonly restarts: Restarts;
  readonly silence: Silence;
  link: LinkState = 'connecting';
  fault: Text | null = null;

  private heardAt: number | null = null;
  /** Maps each subscribed `Health` to the function that is called after its state may have changed. */
  private readonly watchers = new Map<Health, () => void>();

  constructor(
    silenceTimeoutMs: number,
    private readonly clock: Clock,
    onRestart?: (commanded: boolean) => void,
  ) {
    this.restarts = new Restarts((commanded) => {
      this.tell((health, now) => health.noteRestart(commanded, now));
      onRestart?.(commanded);
    });
    this.silence = new Silence(silenceTimeoutMs, this.restarts);
  }

  /** Subscribes a `Health`, and returns the function that unsubscribes it. */
  watch(health: Health, onNews: () => void): () => void {
    health.setLink(this.link, this.fault, this.clock.now());
    this.watchers.set(health, onNews);
    return () => this.watchers.delete(health);
  }

  setLink(link: LinkState, fault: Text | null = null): void {
    if (link === this.link && fault === this.fault) return;
    this.link = link;
    this.heardAt = null;
    this.fault = fault;
    // The receiver's clock may pass midnight during sleep, which would look like a clock reset.
    if (link === 'asleep') this.restarts.forget();
    if (link === 'released') this.restarts.forgetAll();
    // A different receiver may be plugged in next, so the known sleep mode becomes an assumption.
    if ((link === 'disconnected' || link === 'released') && this.silence.sleepMode) this.silence.presumeSleep(Infinity);
    this.tell((health, now) => health.setLink(link, fault, now));
  }

  /** `mayBeAnswer` is false for an RQUERY or NQUERY that is known to be unsolicited. */
  addSentence(sentence: Sentence, now: number, mayBeAnswer = true): void {
    this.noteHeard(now);
    const known = isKnown(sentence) ? sentence : null;
    if (known?.type === 'RQUERY') {
      if (known.config) this.silence.noteConfig(known.config);
      if (known.status) this.restarts.addStatus(known.status, now);
    } else if (known?.type === 'NQUERY') {
      this.silence.noteOutput(known);
      this.restarts.addOutputSettings(known, mayBeAnswer, now);
    }
    if (this.watchers.size === 0) return;
    for (const [health, onNews] of this.watchers) {
      health.addSentence(sentence, now);
      if (known?.type === 'RQUERY' || known?.type === 'NQUERY') onNews();
    }
  }

  addReject(reject: Pick<Reject, 'reason'>): void {
    for (const health of this.watchers.keys()) health.addReject(reject);
  }

  addFix(fix: HealthFix): void {
    this.silence.noteFix();
    this.restarts.addFix(fix, this.clock.now());
    if (this.watchers.size > 0) this.tell((health, now) => health.addFix(fix, now));
  }

  /** Records that data has arrived. `addFix` does not call this, because a timeout can also complete a fix. */
  noteHeard(now: number): void {
    // All sentences of one chunk have the same arrival time, so only the first needs recording.
    if (now === this.heardAt) return;
    this.heardAt = now;
    const periodMs = this.silence.periodMs || BREAK.usualPeriodMs;
    const pause = this.silence.noteHeard(now);
    this.restarts.addOutput(pause > Math.max(BREAK.leastMs, BREAK.periods * periodMs), now);
  }

  private tell(news: (health: Health, now: number) => void): void {
    for (const [health, onNews] of this.watchers) {
      news(health, this.clock.now());
      onNews();
    }
  }
}
