// States (states.ts has the table): `released` is closed on purpose, and `ended` is a replay that has finished.
// `searching` listens at each baud rate in turn, and `switching` waits for output after a commanded change of rate.
// Noise is bytes that form no good sentence. A fault is the reason, shown to the user, why no data arrives.
import { EventEmitter } from 'node:events';
import { type Clock, Timer } from '../util/clock';
import type { Fix } from '../fixes/fix';
import { Pipeline } from '../fixes/pipeline';
import { type Connector, Fault } from '../link/link';
import type { LinkState, QuietVerdict } from '../link-state';
import type { ChecksumRule, Reject } from '../protocol/framer';
import type { LineSettings } from '../protocol/line-load';
import type { Sentence } from '../protocol/sentences';
import type { Text } from '../util/text';
import { FaultLog, type Log } from './fault-log';
import { ReconnectingLink } from './reconnecting-link';
import { LoadMonitor } from './load-monitor';
import { badFieldFault, NoiseDetector, noiseToleranceMs } from './noise-detector';
import { SilenceWatchdog } from './silence-watchdog';
import { firstRound, type SpeedSearch } from './speed-search';
import { type Event, linkStateOf, type State, transitionFrom } from './states';

export interface ConnectionOptions {
  name: string;
  connector: Connector;
  line: LineSettings;
  checksum: ChecksumRule;
  clock: Clock;
  log: Log;
}

/** What to expect from the receiver. The caller supplies this, because it depends on the receiver's settings. */
interface Expectations {
  evaluateSilence: (since: number) => QuietVerdict;
  /** Returns the bytes per second that the output needs, or 0 if that is unknown. */
  demand: () => number;
}

interface ConnectionEvents {
  state: [previous: LinkState];
  /** Every received byte, including damaged ones. The chunk is valid only during the call. */
  bytes: [Uint8Array];
  sentence: [Sentence, at: number];
  reject: [Reject];
  fix: [Fix];
  /**
   * The next data does not continue the previous data: a replay has looped, or another device has become the source.
   */
  newStream: [];
  /** The silence will soon count as a fault, so a listener should now query the receiver. */
  silence: [];
}

/** Each reopening of a silent link delays the next by this much more, which gives about 7 minutes after a day. */
const REOPEN_STEP_MS = 1000;

/**
 * Keeps one link working, and decodes its bytes into sentences and fixes. It turns link activity into the events of
 * states.ts, and performs the actions that they lead to. It never writes to the receiver.
 */
export class Connection extends EventEmitter<ConnectionEvents> {
  reconnects = 0;
  readonly link: ReconnectingLink;
  readonly pipeline: Pipeline;

  private loadMonitor: LoadMonitor;
  private current: State = { name: 'released' };
  private readonly noise = new NoiseDetector();
  private readonly faults: FaultLog;
  /** Ends the wait at one baud rate. It never runs at the same time as the silence watchdog. */
  private readonly dwellTimer: Timer;
  private readonly watchdog: SilenceWatchdog;
  /** The arrival time of the current chunk. Reading the clock for each sentence would delay the fix. */
  private chunkAt = 0;
  private rejectsInChunk: Reject[] = [];
  /** The value of `link.openings` at the last good sentence. A good sentence at another value counts as a reconnect. */
  private lastWorkingOpening: number | null = null;

  constructor(
    private readonly options: ConnectionOptions,
    private readonly expected: Expectations,
  ) {
    super();
    // Any number of nodes may share one connection.
    this.setMaxListeners(0);
    const { name, connector, checksum, clock, log } = options;
    this.faults = new FaultLog(log, clock, { address: connector.address });
    this.dwellTimer = new Timer(clock);
    this.watchdog = new SilenceWatchdog(clock, {
      evaluate: expected.evaluateSilence,
      minTimeoutMs: () => this.minReopenMs,
      onVerdict: (verdict) => this.onSilence(verdict),
    });
    this.pipeline = new Pipeline({
      name,
      checksum,
      clock,
      isLive: connector.kind !== 'replay',
      onSentence: (sentence) => this.onSentence(sentence),
      onReject: (reject) => this.onReject(reject),
      onFix: (fix) => this.onFix(fix),
    });
    this.link = new ReconnectingLink(connector, options.line, clock, {
      opened: () => this.onOpened(),
      data: (chunk, moreComing) => this.onData(chunk, moreComing),
      lost: (fault) => this.onLost(fault),
      stalled: (fault) => this.onStalled(fault),
      switched: () => this.onNewStream(),
      warn: (text) => log('warn', text),
      ended: (startsOver) => this.onEnded(startsOver),
    });
    this.loadMonitor = new LoadMonitor(this.link, clock, expected.demand);
  }

  /** Each new link or speed gets a new monitor, so callers must not keep the result. */
  get load(): LoadMonitor {
    return this.loadMonitor;
  }

  get state(): LinkState {
    return linkStateOf(this.current);
  }

  get fault(): Fault | null {
    return 'fault' in this.current ? this.current.fault : null;
  }

  get faultText(): Text | null {
    return this.fault && this.faults.describe(this.fault);
  }

  /** Whether the receiver is sending at our baud rate, even if every sentence is truncated (the fault `cutShort`). */
  get isReceiving(): boolean {
    return this.state === 'connected' || this.fault?.kind === 'cutShort';
  }

  start(): void {
    if (this.state !== 'released' && this.state !== 'ended') return;
    this.lastWorkingOpening = null;
    this.pipeline.resetEpochs();
    this.handle({ name: 'start' });
  }

  release(): Promise<void> {
    const released = this.link.release();
    this.resetInput();
    this.handle({ name: 'release' });
    return released;
  }

  /** Changes our line settings, and waits up to `waitMs` for the receiver there before a speed search starts. */
  async switchLine(settings: LineSettings, waitMs: number): Promise<void> {
    await this.link.setLine(settings);
    this.resetInput();
    this.handle({ name: 'lineChanged', waitMs, fallback: this.planSearch() });
  }

  private planSearch(): SpeedSearch {
    const { settings, lastGoodSettings } = this.link;
    return firstRound(settings.baudRate, [lastGoodSettings.baudRate, this.options.line.baudRate]);
  }

  private get silentFault(): Fault {
    return new Fault(this.options.connector.silentFault ?? 'silent');
  }

  /** The fault for noise on a link whose baud rate we cannot change. By default it blames the serial server's rate. */
  private get noiseFault(): Fault {
    return new Fault(this.options.connector.noiseFault ?? 'serverSpeed');
  }

  /**
   * The shortest silence after which the link is reopened. serialport 13 leaks about a kilobyte at each opening
   * (docs/measurements.md), so a silent port is reopened less and less often. It is still read in between.
   */
  private get minReopenMs(): number {
    const reopenings = 'reopenings' in this.current ? this.current.reopenings : 0;
    // A network link may be dead without our knowing, so its delay is limited. A port that we set ourselves has no
    // limit.
    const longestMs = this.link.isAdjustable ? Infinity : this.options.connector.longestRetryMs;
    return Math.min(longestMs, REOPEN_STEP_MS * reopenings);
  }

  private handle(event: Event): void {
    const transition = transitionFrom(this.current, event);
    if (!transition) return;
    const [state, action] = transition;
    if (action === 'open') this.resetInput();
    const before = { state: this.state, fault: this.fault?.kind };
    this.current = state;
    if (action === 'open') this.link.open();
    if (action === 'close') void this.link.close();
    if (state.name === 'searching' && action === 'trySpeed') this.trySpeed(state.search);
    if (state.name === 'switching') this.waitAtThisSpeed(state.waitMs);
    this.watchSilence();
    if (this.state === before.state && this.fault?.kind === before.fault) return;
    if (this.fault) this.faults.recordFault(this.fault);
    this.emit('state', before.state);
  }

  /** Drops partial input, so that half a sentence is not joined to bytes from another link or baud rate. */
  private resetInput(): void {
    this.pipeline.interrupt();
    this.noise.clear();
    this.loadMonitor = new LoadMonitor(this.link, this.options.clock, this.expected.demand);
  }

  private trySpeed({ remaining, dwellMs }: SpeedSearch): void {
    this.dwellTimer.stop();
    const listenFor = (ms: number): void => {
      // The search may have ended or moved on while the port was changing its rate.
      if (this.current.name !== 'searching' || this.current.search.remaining !== remaining) return;
      this.resetInput();
      this.waitAtThisSpeed(ms);
    };
    // A baud rate that the driver refuses is skipped. Any other failure has closed the link and ended the search.
    this.link.setLine({ ...this.link.lastGoodSettings, baudRate: remaining[0] }).then(
      () => listenFor(dwellMs),
      () => listenFor(0),
    );
  }

  private waitAtThisSpeed(ms: number): void {
    this.dwellTimer.start(ms, () => this.handle({ name: 'waited', silence: this.silentFault }));
  }

  private watchSilence(): void {
    const isTryingSpeed = this.current.name === 'searching' || this.current.name === 'switching';
    if (!isTryingSpeed) this.dwellTimer.stop();
    // A replay sets its own pace, so its pauses are no fault.
    if (isTryingSpeed || !this.link.isOpen || this.options.connector.kind === 'replay') this.watchdog.stop();
    else this.watchdog.start();
  }

  private onSilence(verdict: QuietVerdict['verdict']): void {
    if (verdict === 'asleep') this.handle({ name: 'fellAsleep' });
    // `doubtful` silence is close to its limit, and `overdue` silence is past it.
    if (verdict === 'doubtful') this.emit('silence');
    if (verdict !== 'overdue') return;
    // A duration of -1 means no noise. On an adjustable link, noise starts a speed search and is not reported here.
    const isNoisy = !this.link.isAdjustable && this.noise.durationMs >= 0;
    this.handle({
      name: 'overdue',
      fault: this.noise.rejectionFault(false) ?? (isNoisy ? this.noiseFault : this.silentFault),
    });
  }

  private onOpened(): void {
    this.watchdog.since = this.options.clock.now();
    this.handle({ name: 'opened' });
    this.watchSilence();
  }

  private onLost(fault: Fault): void {
    this.resetInput();
    this.handle({ name: 'lost', fault });
  }

  /** The link has named the cause of its silence, so the watchdog is put off and does not reopen it. */
  private onStalled(fault: Fault): void {
    this.watchdog.since = this.options.clock.now();
    this.handle({ name: 'unusable', fault });
  }

  private onNewStream(): void {
    this.resetInput();
    this.pipeline.resetEpochs();
    this.emit('newStream');
  }

  private onEnded(startsOver: boolean): void {
    this.pipeline.flush();
    const cause = { key: `noNmea.${this.noise.cause}`, values: { name: this.options.connector.address } };
    const rejection = this.noise.rejectionFault(false);
    const fault = rejection?.kind === 'badField' ? rejection : new Fault('noNmea', { cause });
    // A log that gave no good sentence ends with a fault, even if it is set to loop.
    if (this.state !== 'connected') this.handle({ name: 'logEnded', fault });
    else if (startsOver) this.onNewStream();
    else this.handle({ name: 'logEnded', fault: null });
  }

  private onData(chunk: Uint8Array, moreComing = false): void {
    const { pipeline } = this;
    const { sentenceCount, noiseBytes } = pipeline;
    this.chunkAt = this.options.clock.now();
    this.emit('bytes', chunk);
    // A replay has no serial line to overload.
    if (this.options.connector.kind !== 'replay') this.load.addBytes(chunk, this.chunkAt);
    this.rejectsInChunk.length = 0;
    pipeline.push(chunk);
    pipeline.inputDrained(moreComing);
    if (pipeline.sentenceCount !== sentenceCount) {
      this.watchdog.since = this.chunkAt;
      this.noise.clear();
    } else if (pipeline.noiseBytes > noiseBytes || this.rejectsInChunk.length > 0) {
      this.onNoise(chunk, pipeline.noiseBytes - noiseBytes);
    }
  }

  private onSentence(sentence: Sentence): void {
    if (this.current.name !== 'connected') this.onFirstGoodSentence();
    this.load.addSentence(sentence, this.chunkAt);
    this.emit('sentence', sentence, this.chunkAt);
  }

  private onReject(reject: Reject): void {
    this.rejectsInChunk.push(reject);
    this.load.addReject(reject, this.chunkAt);
    // On an overloaded line, two truncated sentences can look like one with a bad field.
    if (reject.reason === 'field' && this.load.overloadedSince === null)
      this.faults.recordBadField(badFieldFault(reject));
    this.emit('reject', reject);
  }

  private onFix(fix: Fix): void {
    // A doubt tells flows why a valid fix may be wrong. This one has waited in the receiver's send buffer.
    if (fix.valid && this.load.isLate(fix)) fix.doubts.push('late');
    this.emit('fix', fix);
  }

  private onFirstGoodSentence(): void {
    const { connector, log, clock, line: configured } = this.options;
    const { link } = this;
    if (this.state === 'searching') {
      const values = { address: connector.address, found: link.settings.baudRate, configured: configured.baudRate };
      log('info', { key: 'log.foundSpeed', values });
    }
    if ((this.lastWorkingOpening ?? link.openings) !== link.openings) this.reconnects++;
    this.lastWorkingOpening = link.openings;
    this.watchdog.since = clock.now();
    link.recordWorking();
    this.faults.recordRecovery();
    this.handle({ name: 'sentence' });
  }

  /** Handles a chunk that held no good sentence. Noise that lasts starts a speed search, or is reported as a fault. */
  private onNoise(chunk: Uint8Array, noiseBytes: number): void {
    const { noise, link, chunkAt: now } = this;
    const startsBinaryFrame = noise.add(chunk, noiseBytes, this.rejectsInChunk, now);
    // Good sentences may follow later in a log, so its noise is judged only at its end.
    if (this.options.connector.kind === 'replay') return;
    // During a speed search, even a truncated sentence shows that the baud rate is right.
    const rejection = noise.rejectionFault(
      this.load.isSaturated || (this.state === 'searching' && this.hasTruncatedSentence),
    );
    if (!startsBinaryFrame && noise.durationMs < noiseToleranceMs(this.current, rejection !== null)) return;
    const isBinary = noise.cause === 'binary-protocol';
    if (!isBinary && !rejection) {
      return this.handle(
        link.isAdjustable ? { name: 'noise', search: this.planSearch() } : { name: 'unusable', fault: this.noiseFault },
      );
    }
    // The baud rate is right and the link is alive, so neither a speed search nor a reconnect would help.
    link.recordWorking();
    noise.clear();
    // The open epoch is ended now. A line that is never idle has no pause to end it, so its fix would otherwise come
    // long out of date (test/control/overload.test.js).
    if (this.current.name === 'connected') this.pipeline.interrupt();
    this.watchdog.since = now;
    this.handle(rejection && !isBinary ? { name: 'unusable', fault: rejection } : { name: 'binaryFrame' });
  }

  private get hasTruncatedSentence(): boolean {
    return this.rejectsInChunk.some(({ reason }) => reason === 'truncated');
  }
}
