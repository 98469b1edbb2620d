import { Backoff } from '../util/backoff';
import { type Clock, Timer } from '../util/clock';
import { type Caster, CasterCall, pathOf } from './caster';
import { CasterError, type Condition, CONDITIONS } from './conditions';
import { type Intake, SILENCE_MS, type Verdict } from './intake';
import type { NtripResponse } from './ntrip-response';
import type { Values } from '../util/text';

export interface NtripSettings {
  caster: Caster;
  mountpoint: string;
  sendPosition: boolean;
}

/** What a client that replaces this one needs, so that a deploy does not cut a caster's rest short. */
export interface Refusal {
  error: CasterError;
  at: number;
}

/** Public casters ban a client that comes back sooner. */
const REST_MS = 10_000;
const AFTER_DROP_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
const POSITION_MS = 10_000;
const POSITION_CHECK_MS = 250;
/** How long a silent stream is kept. One that waits for our position has a reason to be silent. */
const PATIENCE_MS = { usual: 20_000, withoutPosition: 120_000 };

/** Keeps one mountpoint's stream coming, and tells the caster where the receiver is. */
export class NtripClient {
  /** The latest attempt that brought no corrections, until one does. */
  refusal: Refusal | null = null;
  private call: CasterCall | null = null;
  private calledAt = 0;
  /** In a row, and for one cause: a night with no network must not make a first wrong password wait an hour. */
  private readonly backoff = new Backoff();
  private silentMs = 0;
  private owesPosition = false;
  private readonly retry: Timer;
  private readonly positions: Timer;

  constructor(
    private readonly settings: NtripSettings,
    private readonly intake: Intake,
    private readonly clock: Clock,
    private readonly gga: () => string | null,
    private readonly tell: (condition: Condition, values?: Values) => void,
  ) {
    this.retry = new Timer(clock);
    this.positions = new Timer(clock);
  }

  start(earlier: Refusal | null): void {
    const restMs = earlier ? earlier.at + REST_MS - this.clock.now() : 0;
    if (!earlier || restMs <= 0) return this.connect();
    this.refusal = earlier;
    this.retry.start(restMs, () => this.connect());
    this.tell(earlier.error.condition, earlier.error.values);
  }

  stop(): void {
    this.call?.close();
    this.call = null;
    this.retry.stop();
    this.positions.stop();
    this.intake.stop();
  }

  /** The intake's verdicts come here. */
  judge(verdict: Verdict): void {
    if (verdict === 'notRtcm') return this.fail(new CasterError('notRtcm'));
    if (verdict === 'streaming') {
      this.refusal = null;
      this.silentMs = 0;
      return this.tell('streaming');
    }
    const isExcused = this.owesPosition && !this.intake.hasStreamed;
    const condition = isExcused ? 'needsPosition' : 'silent';
    this.silentMs += SILENCE_MS;
    if (this.silentMs < (isExcused ? PATIENCE_MS.withoutPosition : PATIENCE_MS.usual)) this.tell(condition);
    else this.fail(new CasterError(condition));
  }

  private connect(): void {
    const { caster, mountpoint } = this.settings;
    this.calledAt = this.clock.now();
    try {
      if (caster.host !== '' && pathOf(mountpoint) === '/') throw new CasterError('mountpointNotSet');
      this.call = new CasterCall(caster, mountpoint, this.clock, {
        accepted: () => this.onAccepted(),
        data: (body, response) => this.onData(body, response),
        ended: (error) => this.fail(error ?? this.causeOfHangUp()),
      });
    } catch (error) {
      // Only a deploy can mend the settings, so there is no retry.
      if (!(error instanceof CasterError)) throw error;
      this.tell(error.condition, error.values);
    }
  }

  private onAccepted(): void {
    this.silentMs = 0;
    this.intake.listen();
    this.owesPosition = this.settings.sendPosition;
    // Not at once: what follows may show this to be a source table or a web page.
    if (this.owesPosition) this.positions.start(0, () => this.sendPosition());
  }

  private onData(body: Buffer, response: NtripResponse): void {
    if (response.isSourceTable) this.fail(new CasterError('noMountpoint'));
    else if (response.isWebPage) this.fail(new CasterError('notCaster'));
    else this.intake.push(body);
  }

  private sendPosition(): void {
    const gga = this.gga();
    this.positions.start(gga === null ? POSITION_CHECK_MS : POSITION_MS, () => this.sendPosition());
    if (gga === null) return;
    this.call?.send(gga);
    if (!this.owesPosition) return;
    this.owesPosition = false;
    this.silentMs = 0;
    this.intake.expectFrames();
  }

  private causeOfHangUp(): CasterError {
    this.intake.flush();
    if (this.intake.hasStreamed) return new CasterError('dropped');
    if (this.intake.isHearingOtherData) return new CasterError('notRtcm');
    return new CasterError(this.owesPosition ? 'needsPosition' : 'noAnswer');
  }

  private fail(error: CasterError): void {
    const row = CONDITIONS[error.condition];
    const now = this.clock.now();
    const longestMs = 'longestRetryMs' in row ? row.longestRetryMs : LONGEST_RETRY_MS;
    if (error.condition !== this.refusal?.error.condition) this.backoff.reset();
    const backOffMs = this.backoff.next(REST_MS, longestMs);
    const isRefusal = row.state === 'failed' || !this.intake.hasStreamed;
    this.stop();
    this.refusal = isRefusal ? { error, at: now } : null;
    this.retry.start(isRefusal ? backOffMs : Math.max(AFTER_DROP_MS, this.calledAt + REST_MS - now), () =>
      this.connect(),
    );
    this.tell(error.condition, error.values);
  }
}
