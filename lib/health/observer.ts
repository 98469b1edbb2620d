import type { Clock } from '../util/clock';
import type { LinkState } from '../link-state';
import type { Reject } from '../protocol/framer';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Text } from '../util/text';
import type { Health } from './health';
import type { HealthFix } from './health-fix';
import { Restarts } from './restarts';
import { Silence } from './silence';

/** A pause of this many periods has lost a burst. */
const BREAK = { periods: 1.5, leastMs: 400, usualPeriodMs: 1000 };

/** The one way in for all that is heard of a receiver, whether over its own link or through messages. */
export class Observer {
  readonly restarts: Restarts;
  readonly silence: Silence;
  link: LinkState = 'connecting';
  fault: Text | null = null;

  private heardAt: number | null = null;
  /** Each health, with what to call when it has news. */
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

  /** Gives the function that ends it. */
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
    // Its clock runs on unseen, perhaps past midnight.
    if (link === 'asleep') this.restarts.forget();
    if (link === 'released') this.restarts.forgetAll();
    // Another receiver may be plugged in next.
    if ((link === 'disconnected' || link === 'released') && this.silence.sleepMode) this.silence.presumeSleep(Infinity);
    this.tell((health, now) => health.setLink(link, fault, now));
  }

  /** `mayBeAnswer` is false for a reply that is known to have come unasked. */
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

  /** Something has come. A sentence says so by itself; a fix does not, as it may be the end of a quiet spell. */
  noteHeard(now: number): void {
    // The sentences of one chunk share their time, and the first has told all.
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
