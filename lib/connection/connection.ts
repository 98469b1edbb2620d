import { EventEmitter } from 'node:events';
import { type Clock, Timer } from '../clock';
import { type Connector, Fault } from '../link/link';
import type { ChecksumRule, Reject } from '../protocol/framer';
import type { LineSettings } from '../protocol/line-load';
import type { Sentence } from '../protocol/sentences';
import type { Text } from '../text';
import type { Fix } from '../fixes/fix';
import { type LinkState, SLEEP_AFTER_MS } from '../link-state';
import { Pipeline } from '../fixes/pipeline';
import { FaultLog, type Log } from './fault-log';
import { Line } from './line';
import { NoiseWatch } from './noise-watch';
import { SpeedSearch } from './speed-search';

export interface ConnectionOptions {
  name: string;
  connector: Connector;
  line: LineSettings;
  checksum: ChecksumRule;
  silenceTimeoutMs: number;
  clock: Clock;
  log: Log;
}

interface ConnectionEvents {
  state: [previous: LinkState];
  /** All that came, damage included. The chunk is valid only during the call. */
  bytes: [Uint8Array];
  sentence: [Sentence];
  reject: [Reject];
  fix: [Fix];
  /** A looping replay is back at its start. */
  rewound: [];
}

/** How long noise must last before we act on it: over two bursts at first, and more on a line that has worked. */
const NOISE_MS = { atFirst: 1900, whenConnected: 2500 };

/** One receiver's link state: it connects, finds the speed and watches for silence. It never writes by itself. */
export class Connection extends EventEmitter<ConnectionEvents> {
  state: LinkState = 'released';
  fault: Fault | null = null;
  reconnects = 0;
  /** Set through `allowSleep`. */
  maySleep = false;
  readonly line: Line;
  readonly pipeline: Pipeline;

  private readonly noise = new NoiseWatch();
  private readonly faults: FaultLog;
  private readonly watchdog: Timer;
  private readonly dwell: Timer;
  private search: SpeedSearch | null = null;
  private wasConnected = false;
  private wasReopened = false;
  private silentReopens = 0;
  private quietSince = 0;
  private excusedUntil = 0;
  private refusedBytes = 0;
  private lacksChecksum = false;

  constructor(private readonly options: ConnectionOptions) {
    super();
    this.setMaxListeners(0);
    const { name, connector, checksum, clock, log } = options;
    this.faults = new FaultLog(log, clock, { address: connector.address });
    this.watchdog = new Timer(clock);
    this.dwell = new Timer(clock);
    this.pipeline = new Pipeline({
      name,
      checksum,
      clock,
      isLive: connector.kind !== 'replay',
      onSentence: (sentence) => this.onSentence(sentence),
      onReject: (reject) => this.onReject(reject),
      onFix: (fix) => this.emit('fix', fix),
    });
    this.line = new Line(connector, options.line, clock, {
      opened: () => this.onOpened(),
      data: (chunk, moreComing) => this.onData(chunk, moreComing),
      lost: (fault) => this.onLost(fault),
      stalled: (fault) => this.enter('silent', fault),
      switched: () => {
        this.pipeline.interrupt();
        this.pipeline.startAfresh();
        this.emit('rewound');
      },
      warn: (text) => log('warn', text),
      ended: (startsOver) => this.onEnded(startsOver),
    });
  }

  get faultText(): Text | null {
    return this.fault && this.faults.describe(this.fault);
  }

  start(): void {
    if (this.state !== 'released' && this.state !== 'ended') return;
    this.wasConnected = false;
    this.pipeline.startAfresh();
    this.enter('connecting');
    this.line.open();
  }

  release(): Promise<void> {
    const left = this.line.leave();
    this.stopListening();
    this.enter('released');
    return left;
  }

  /** In a power-saving mode silence is sleep, and no fault. */
  allowSleep(maySleep: boolean): void {
    if (maySleep === this.maySleep) return;
    this.maySleep = maySleep;
    if (this.state === 'asleep') this.quietSince = this.options.clock.now();
    this.watchSilence();
  }

  /** For a commanded restart, which takes an unknown time. */
  excuseSilence(ms: number): void {
    this.excusedUntil = this.options.clock.now() + ms;
  }

  /** Sets our end of the line. Half a sentence from before does not join what comes after. */
  async follow(settings: LineSettings): Promise<void> {
    await this.line.set(settings);
    this.pipeline.interrupt();
    this.noise.clear();
  }

  startSearch(): void {
    if (this.search || !this.line.isAdjustable) return;
    const { settings, home } = this.line;
    this.search = new SpeedSearch(settings.baudRate, [home.baudRate, this.options.line.baudRate]);
    this.watchdog.stop();
    this.enter('searching', this.fault?.kind === 'wrongSpeed' ? this.fault : null);
    this.tryNextSpeed(this.search);
  }

  private tryNextSpeed(search: SpeedSearch): void {
    const baudRate = search.next();
    const { home } = this.line;
    if (baudRate !== undefined) {
      this.follow({ ...home, baudRate }).then(
        () => search === this.search && this.dwell.start(search.dwellMs, () => this.tryNextSpeed(search)),
        () => undefined,
      );
    } else if (search.heardNoise) {
      this.enter('searching', new Fault('wrongSpeed'));
      search.startOver();
      this.tryNextSpeed(search);
    } else {
      this.reopen();
    }
  }

  private stopSearch(): void {
    this.search = null;
    this.dwell.stop();
  }

  private stopListening(): void {
    this.stopSearch();
    this.watchdog.stop();
    this.noise.clear();
    this.pipeline.interrupt();
  }

  private onOpened(): void {
    this.quietSince = this.options.clock.now();
    this.wasReopened = true;
    if (this.state === 'disconnected') this.enter('connecting');
    this.watchSilence();
  }

  private onLost(fault: Fault): void {
    this.stopListening();
    this.enter('disconnected', fault);
  }

  private onEnded(startsOver: boolean): void {
    this.pipeline.flush();
    this.pipeline.startAfresh();
    if (this.state !== 'connected') {
      this.options.log('warn', {
        key: `noNmea.${this.noise.causeAfter(0) ?? 'not-nmea'}`,
        values: { name: this.options.connector.address },
      });
    } else if (startsOver) {
      return void this.emit('rewound');
    }
    void this.line.close();
    this.enter('ended');
  }

  private onData(chunk: Uint8Array, moreComing = false): void {
    const { pipeline } = this;
    const { sentenceCount, noiseBytes } = pipeline;
    this.refusedBytes = 0;
    this.lacksChecksum = false;
    this.emit('bytes', chunk);
    pipeline.push(chunk);
    pipeline.pause(moreComing);
    const badBytes = pipeline.noiseBytes - noiseBytes + this.refusedBytes;
    if (pipeline.sentenceCount !== sentenceCount) {
      this.quietSince = this.options.clock.now();
      this.noise.clear();
    } else if (badBytes > 0) {
      this.onNoise(chunk, badBytes);
    }
  }

  private onSentence(sentence: Sentence): void {
    if (this.state !== 'connected' || this.line.home !== this.line.settings) this.onWorking();
    this.emit('sentence', sentence);
  }

  private onReject(reject: Reject): void {
    this.refusedBytes += reject.raw.length;
    this.lacksChecksum ||= reject.reason === 'no-checksum';
    this.emit('reject', reject);
  }

  private onWorking(): void {
    const { connector, log, clock } = this.options;
    if (this.search) {
      const values = {
        address: connector.address,
        found: this.line.settings.baudRate,
        configured: this.options.line.baudRate,
      };
      log('info', { key: 'log.foundSpeed', values });
    }
    if (this.wasConnected && this.wasReopened) this.reconnects++;
    this.wasConnected = true;
    this.wasReopened = false;
    this.silentReopens = 0;
    this.quietSince = clock.now();
    this.stopSearch();
    this.line.noteWorking();
    this.faults.recovered();
    this.enter('connected');
    this.watchSilence();
  }

  private onNoise(chunk: Uint8Array, badBytes: number): void {
    const now = this.options.clock.now();
    const startsBinaryFrame = this.noise.add(chunk, badBytes, this.lacksChecksum, now);
    if (this.options.connector.kind === 'replay') return;
    if (this.search) this.search.heardNoise = true;
    const patience = this.state === 'connected' ? NOISE_MS.whenConnected : NOISE_MS.atFirst;
    const cause = this.noise.causeAfter(this.search || startsBinaryFrame ? 0 : patience);
    if (startsBinaryFrame || cause === 'binary-protocol') this.hearUnusable('binary', new Fault('binary'));
    else if (cause === 'no-checksum') this.hearUnusable('silent', new Fault('noChecksum'));
    else if (cause !== null && this.line.isAdjustable) this.startSearch();
    else if (cause !== null) this.enter('silent', new Fault('serverSpeed'));
  }

  /** The speed is right and the link is alive, so neither a search nor a reopening would help. */
  private hearUnusable(state: LinkState, fault: Fault): void {
    this.stopSearch();
    this.line.noteWorking();
    this.noise.clear();
    this.quietSince = this.options.clock.now();
    this.enter(state, fault);
    this.watchSilence();
  }

  /** The timer is set for the earliest possible deadline and checks again, so that a sentence costs no timer. */
  private watchSilence(): void {
    const { silenceTimeoutMs, clock, connector } = this.options;
    if (!this.line.isOpen || this.search || connector.kind === 'replay') return;
    const sleeps = this.maySleep && this.state !== 'binary';
    if (!sleeps && silenceTimeoutMs === 0) return this.watchdog.stop();
    // serialport leaks about a kilobyte at each opening, so a mute port, which we still hear, is reopened ever less often.
    const longestMs = connector.kind === 'tcp' ? connector.longestRetryMs : Infinity;
    const backOff = Math.min(longestMs, 1000 * this.silentReopens);
    const dueAt = Math.max(
      this.excusedUntil,
      this.quietSince + (sleeps ? SLEEP_AFTER_MS : Math.max(silenceTimeoutMs, backOff)),
    );
    if (dueAt > clock.now()) this.watchdog.start(dueAt - clock.now(), () => this.watchSilence());
    else if (sleeps) this.enter('asleep');
    else this.reopen();
  }

  private reopen(): void {
    this.silentReopens++;
    const isNoisy = this.fault?.kind === 'serverSpeed' && this.noise.causeAfter(0) !== null;
    this.line.open();
    this.stopListening();
    this.enter('silent', isNoisy ? this.fault : new Fault(this.options.connector.silentFault ?? 'silent'));
  }

  private enter(state: LinkState, fault: Fault | null = null): void {
    const previous = this.state;
    if (state === previous && fault?.kind === this.fault?.kind) return;
    this.state = state;
    this.fault = fault;
    if (fault) this.faults.failed(fault);
    this.emit('state', previous);
  }
}
