import type { Clock } from '../util/clock';
import type { LinkState } from '../link-state';
import type { Reject } from '../protocol/framer';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { Text } from '../util/text';
import type { Health } from './health';
import type { HealthFix } from './health-fix';
import { PositionWatchdog } from './position-watchdog';
import { RestartDetector } from './restart-detector';
import { SilencePolicy } from './silence-policy';

/**
 * A pause of more than 1.5 output periods means that the receiver has skipped a burst of sentences. Under `minMs`, it
 * may only be a delay in the host or the network.
 */
const GAP = { periods: 1.5, minMs: 400, defaultPeriodMs: 1000 };

/**
 * Takes all input from one receiver, whether it comes from a link or from messages. Passes it to the restart detector,
 * the silence policy, the position watchdog and each subscribed `Health`.
 * test/health/special-cases.test.js has cases for `setLink`.
 */
export class Observer {
  readonly restarts: RestartDetector;
  readonly silence: SilencePolicy;
  readonly positions: PositionWatchdog;
  link: LinkState = 'connecting';
  fault: Text | null = null;

  private lastDataAt: number | null = null;
  /** After a change to a higher rate, the next fix may still come at the old one, and that is no gap. */
  private periodAtFixMs = 0;
  /** Maps each subscribed `Health` to the function that is called after its state may have changed. */
  private readonly subscribers = new Map<Health, () => void>();

  constructor(
    silenceTimeoutMs: number,
    private readonly clock: Clock,
    onRestart?: (commanded: boolean) => void,
  ) {
    this.positions = new PositionWatchdog(clock.now());
    this.restarts = new RestartDetector((commanded) => {
      this.positions.restart(clock.now());
      this.emit((health, now) => health.recordRestart(commanded, now));
      onRestart?.(commanded);
    });
    this.silence = new SilencePolicy(silenceTimeoutMs, this.restarts);
  }

  /** Subscribes a `Health`, and returns the function that unsubscribes it. */
  subscribe(health: Health, onChange: () => void): () => void {
    health.setLink(this.link, this.fault, this.clock.now());
    this.subscribers.set(health, onChange);
    return () => this.subscribers.delete(health);
  }

  setLink(link: LinkState, fault: Text | null = null): void {
    if (link === this.link && fault === this.fault) return;
    this.link = link;
    this.lastDataAt = null;
    this.fault = fault;
    this.positions.restart(this.clock.now());
    // The receiver's clock may pass midnight during sleep, which would look like a clock reset.
    if (link === 'asleep') this.restarts.reset();
    // `released` is a port that a flow has closed, so what the receiver did meanwhile is unknown.
    if (link === 'released') this.restarts.resetForNewConnection();
    // A different receiver may be plugged in next, so the known sleep mode becomes an assumption.
    if ((link === 'disconnected' || link === 'released') && this.silence.sleepMode) this.silence.presumeSleep(Infinity);
    this.emit((health, now) => health.setLink(link, fault, now));
  }

  /**
   * RQUERY (status) and NQUERY (output settings) are a GeoS's replies. `mayBeAnswer` is false if nobody asked for it.
   */
  addSentence(sentence: Sentence, now: number, mayBeAnswer = true): void {
    this.recordData(now);
    this.positions.recordSentence(now);
    const known = isKnown(sentence) ? sentence : null;
    if (known?.type === 'RQUERY') {
      if (known.config) this.silence.recordConfig(known.config);
      if (known.status) this.restarts.addStatus(known.status, now);
    } else if (known?.type === 'NQUERY') {
      this.silence.recordOutputSettings(known);
      this.positions.recordOutputSettings(known);
      this.restarts.addOutputSettings(known, mayBeAnswer, now);
    }
    if (this.subscribers.size === 0) return;
    for (const [health, onChange] of this.subscribers) {
      health.addSentence(sentence, now);
      if (known?.type === 'RQUERY' || known?.type === 'NQUERY') onChange();
    }
  }

  addReject(reject: Pick<Reject, 'reason'>): void {
    for (const health of this.subscribers.keys()) health.addReject(reject);
  }

  addFix(fix: HealthFix): void {
    this.silence.recordFix();
    this.periodAtFixMs = this.silence.periodMs;
    this.positions.recordFix(this.clock.now());
    this.restarts.addFix(fix, this.clock.now());
    if (this.subscribers.size > 0) this.emit((health, now) => health.addFix(fix, now));
  }

  /** Records that data has arrived. `addFix` does not call this, because a timeout can also complete a fix. */
  recordData(now: number): void {
    // All sentences of one chunk have the same arrival time, so only the first needs recording.
    if (now === this.lastDataAt) return;
    this.lastDataAt = now;
    const periodMs = Math.max(this.silence.periodMs, this.periodAtFixMs) || GAP.defaultPeriodMs;
    const pause = this.silence.recordData(now);
    this.restarts.addOutput(pause > Math.max(GAP.minMs, GAP.periods * periodMs), now);
  }

  private emit(update: (health: Health, now: number) => void): void {
    for (const [health, onChange] of this.subscribers) {
      update(health, this.clock.now());
      onChange();
    }
  }
}
