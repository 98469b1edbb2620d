import { EventEmitter } from 'node:events';
import { type Cancel, type Clock, systemClock, Timer } from '../util/clock';
import { RtcmFramer, rtcmType } from '../corrections/rtcm-framer';
import { VENDOR_ADDRESS } from '../protocol/address';
import { changesLine, type Command, COMMANDS, isSetting } from '../protocol/commands';
import { formatTime } from '../protocol/field-writer';
import { frame } from '../protocol/framer';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import { lineCapacity } from '../protocol/line-load';
import { seededRandom } from './random';
import { DEFAULT_CENTRE, type Location, routeAround, type RouteName } from './route';
import {
  changed,
  FACTORY_SETTINGS,
  applyCommand,
  type Settings,
  type SettingsChange,
  type SimulatedModel,
} from './settings';
import { type Site, Solver, type StartKind, type ReceptionFaults, type Truth } from './solver';
import { type SendBuffer, Uart } from './uart';
import { writeBinaryFrame, writeNQUERY, writeRQUERY } from './vendor-writer';
import { EpochWriter } from './writer';

/** Sets the behaviour that the GeoS manual does not specify, so that tests can vary it. Times are in milliseconds. */
export interface Traits extends SendBuffer {
  /** This is the share of the baud rate that the receiver reaches. It is under 1 if there are gaps between bytes. */
  pace: number;
  /** A restart begins `restartDelayMs` after its command. Output begins `bootMs` after a restart or power-up. */
  restartDelayMs: number;
  bootMs: number;
  /** A new baud rate or number of stop bits takes effect this long after its command. */
  lineChangeMs: number;
  /** With power saving on, the receiver stays awake for `awakeMs`. In relaxed-fix mode it then sleeps for `sleepMs`. */
  awakeMs: number;
  sleepMs: number;
}

export interface SimulatorOptions {
  traits?: Partial<Traits>;
  model?: SimulatedModel;
  settings?: SettingsChange;
  seed?: number;
  clock?: Clock;
  /** This is the simulated UTC at the start, in milliseconds since 1970. */
  startTime?: number;
  centre?: Location;
  route?: RouteName;
  /** If this is set, the RTK model gets corrections only from the RTCM frames that it receives. */
  needsCorrections?: boolean;
}

export interface Faults extends ReceptionFaults {
  /** The receiver ignores these commands. */
  ignored: string[] | 'all';
  replyDelayMs: number;
  /** This share of the sentences is damaged on the line. */
  corruption: number;
  /** A power cycle brings back the first settings. Whether a real GeoS-5 keeps those from NMEA commands is unknown. */
  forgetsSettings: boolean;
}

/** These are guesses, which no real GeoS-5 has confirmed. */
const DEFAULT_TRAITS: Traits = {
  bufferBytes: 4096,
  overflow: 'drop',
  pace: 1,
  restartDelayMs: 0,
  bootMs: 500,
  lineChangeMs: 0,
  awakeMs: 3000,
  sleepMs: 15_000,
};
const COMMANDS_BY_TEXT = new Map(COMMANDS.map((command) => [`$${VENDOR_ADDRESS},${command.mnemonic}`, command]));

/** Simulates a GeoS-5 receiver, which is switched off until `powerOn` is called. */
export class Simulator extends EventEmitter<{ output: [Buffer]; epoch: [Truth]; command: [string]; unplugged: [] }> {
  readonly model: SimulatedModel;
  readonly faults: Faults = {
    ignored: [],
    replyDelayMs: 0,
    corruption: 0,
    forgetsSettings: false,
    skyBlocked: false,
    correctionsLost: false,
    jump: false,
    spoof: false,
    weakenedBy: 0,
    status: {},
  };
  readonly traits: Traits;
  settings: Settings;
  state: 'off' | 'booting' | 'running' | 'asleep' | 'binary' = 'off';
  /** This is the state of the data cable. The receiver keeps running while it is unplugged. */
  isPlugged = true;
  almanacSaves = 0;

  private readonly firstSettings: Settings;
  private readonly clock: Clock;
  private readonly random: () => number;
  private readonly site: Site;
  private readonly utcOffset: number;
  /** Runs the next step of the current state: the end of the boot, an epoch, or waking up. */
  private readonly stateTimer: Timer;
  private readonly uart: Uart;
  private readonly delayed = new Set<Cancel>();
  private readonly input = new SentenceDecoder({ onSentence: ({ raw }) => this.onCommand(raw) });
  private readonly rtcm = new RtcmFramer();
  private solver: Solver | null = null;
  private hasFix = false;
  private awakeSince = 0;

  constructor({ model = 'GeoS-5M', settings = {}, seed = 1, clock = systemClock, ...rest }: SimulatorOptions = {}) {
    super();
    this.model = model;
    this.settings = this.firstSettings = changed(FACTORY_SETTINGS, settings);
    this.clock = clock;
    this.random = seededRandom(seed);
    this.utcOffset = (rest.startTime ?? clock.date()) - clock.now();
    const { centre = DEFAULT_CENTRE, route = 'eight', needsCorrections = false } = rest;
    this.site = {
      centre,
      motionAt: routeAround(centre, route, this.utc),
      // Only the routes with stops get a position error that wanders.
      drifts: route !== 'eight',
      needsCorrections,
    };
    this.stateTimer = new Timer(clock);
    this.traits = { ...DEFAULT_TRAITS, ...rest.traits };
    this.uart = new Uart(
      clock,
      this.traits,
      () => this.traits.pace * lineCapacity(this.settings),
      (bytes) => this.emit('output', bytes),
    );
  }

  /** Switches the receiver on or power-cycles it. `settings` changes the settings that it starts with. */
  powerOn(settings: SettingsChange = {}): void {
    this.settings = changed(this.faults.forgetsSettings ? this.firstSettings : this.settings, settings);
    this.boot('power');
  }

  powerOff(): void {
    this.state = 'off';
    this.hasFix = false;
    this.stateTimer.stop();
    this.input.discard();
    for (const cancel of this.delayed) cancel();
    this.delayed.clear();
    this.uart.clear();
  }

  setPlugged(isPlugged: boolean): void {
    this.isPlugged = isPlugged;
    if (!isPlugged) this.emit('unplugged');
  }

  receive(bytes: Uint8Array | string): void {
    this.input.push(bytes);
    const hasCorrections = this.rtcm.push(Buffer.from(bytes)).some((whole) => rtcmType(whole) !== null);
    if (hasCorrections && this.state === 'running' && !this.faults.correctionsLost) this.solver?.correct(this.utc);
  }

  /** Simulates the reception of a Galileo return link message (RLM). */
  receiveRlm(beacon: string, code: string, body: string): void {
    if (this.state !== 'running' || this.settings.sentences.RLM === 'off') return;
    this.send([`GPRLM,${beacon},${formatTime(this.utc)},${code},${body}`]);
  }

  /** Returns the bytes as a UART at `baudRate` would read them, which is noise if the rates differ. */
  readAt(baudRate: number, bytes: Buffer): Buffer {
    if (baudRate === this.settings.baudRate) return bytes;
    // A faster UART finds more bytes in the same signal. Their number is capped to keep the simulation cheap.
    const length = Math.ceil(bytes.length * Math.min(2, baudRate / this.settings.baudRate));
    return Buffer.from(Array.from({ length }, () => this.random() * 256));
  }

  private get utc(): number {
    return this.clock.now() + this.utcOffset;
  }

  private boot(start: StartKind): void {
    this.powerOff();
    this.state = 'booting';
    this.solver = new Solver(this.model, this.site, this.random, start, this.utc);
    this.stateTimer.start(this.traits.bootMs, () => {
      this.run();
      // A GeoS sends both unasked after power-up (GeoS manual).
      if (start === 'power') this.send([...this.vendorSentences('RQUERY'), ...this.vendorSentences('NQUERY')]);
    });
  }

  private run(): void {
    this.state = 'running';
    this.awakeSince = this.utc;
    this.scheduleAfter(this.utc);
  }

  private scheduleAfter(utc: number): void {
    const period = 1000 / this.settings.rate;
    const due = (Math.floor(Math.max(utc, this.utc) / period) + 1) * period;
    this.stateTimer.start(due - this.utc, () => this.tick(due));
  }

  private tick(utc: number): void {
    this.scheduleAfter(utc);
    if (this.state === 'binary') return this.uart.write([writeBinaryFrame(this.random).toString('latin1')]);
    if (!this.solver) return;
    const truth = this.solver.solve(utc, this.settings, this.faults);
    this.hasFix = truth.quality !== 'none';
    const bodies = new EpochWriter(this.model, this.settings, truth).write();
    const isAllOff = Object.values(this.settings.sentences).every((schedule) => schedule === 'off');
    // With all sentences off, a GeoS sends both every second (GeoS manual).
    if (isAllOff && utc % 1000 === 0) bodies.push(...this.vendorSentences('RQUERY'), ...this.vendorSentences('NQUERY'));
    if (this.settings.powerSave && this.hasFix && utc - this.awakeSince >= this.traits.awakeMs)
      bodies.push(...this.sleep());
    this.emit('epoch', truth);
    this.send(bodies);
  }

  /** A GeoS sends RQUERY as it falls asleep, and again as it wakes (GeoS manual). */
  private sleep(): string[] {
    this.state = 'asleep';
    if (this.settings.powerSaveMode === 'relaxed-fix') this.stateTimer.start(this.traits.sleepMs, () => this.wake());
    else this.stateTimer.stop();
    return this.vendorSentences('RQUERY');
  }

  private wake(): void {
    this.run();
    this.send(this.vendorSentences('RQUERY'));
  }

  private onCommand(raw: string): void {
    // The last three characters are the checksum, `*hh`.
    const command = COMMANDS_BY_TEXT.get(raw.slice(0, -3));
    if (!command) return;
    this.emit('command', command.mnemonic);
    const { ignored } = this.faults;
    // The RTK model takes no commands (GeoS manual).
    if (this.model === 'GeoS-5 RTK' || ignored === 'all' || ignored.includes(command.mnemonic)) return;
    if (this.state === 'running') this.execute(command);
    else if (this.state === 'asleep' && command.key === 'powerSave') {
      this.settings = applyCommand(this.settings, command);
      // `PSMOFF` always wakes a GeoS, and `PSM ON` does so only in fix-by-request mode (GeoS manual).
      if (!command.value || this.settings.powerSaveMode === 'fix-by-request') this.wake();
    }
  }

  private execute(command: Command): void {
    if (command.key === 'restart') this.after(this.traits.restartDelayMs, () => this.boot(command.value as StartKind));
    else if (changesLine(command)) this.after(this.traits.lineChangeMs, () => this.changeLine(command));
    else if (command.key === 'protocol') this.state = 'binary';
    else if (command.key === 'saveAlmanac') this.almanacSaves++;
    else if (command.key === 'query') this.reply(this.vendorSentences(command.mnemonic));
    else if (isSetting(command)) this.settings = applyCommand(this.settings, command);
    if (command.key === 'powerSave') this.awakeSince = this.utc;
  }

  /** Sends a reply. A delayed reply still shows the settings at the time of the query. */
  private reply(bodies: string[]): void {
    this.after(this.faults.replyDelayMs, () => this.send(bodies));
  }

  private changeLine(command: Command): void {
    this.uart.deliver();
    this.settings = applyCommand(this.settings, command);
  }

  /** Runs a function after a delay, unless the power is lost first. */
  private after(ms: number, run: () => void): void {
    if (ms === 0) return run();
    const cancel = this.clock.after(ms, () => {
      this.delayed.delete(cancel);
      run();
    });
    this.delayed.add(cancel);
  }

  /** Writes an RQUERY (status) or an NQUERY (output settings). The RTK model has neither. */
  private vendorSentences(type: string): string[] {
    if (this.model === 'GeoS-5 RTK') return [];
    const engine = { hasFix: this.hasFix, hadFix: this.solver?.hadFix ?? false, overrides: this.faults.status };
    return [type === 'RQUERY' ? writeRQUERY(this.model, this.settings, engine) : writeNQUERY(this.settings)];
  }

  private send(bodies: string[]): void {
    const { corruption } = this.faults;
    const lines = bodies.map((body) => {
      const line = frame(body);
      // An added digit breaks the checksum.
      return corruption > 0 && this.random() < corruption ? line.replace(',', ',0') : line;
    });
    this.uart.write(lines);
  }
}
