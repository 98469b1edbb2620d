// Kept settings are those in a receiver's configuration node. One is `applied` once it has been written or found in
// effect, and `abandoned` once we stop trying. Drift is any kept setting that is not in effect.
import { EventEmitter } from 'node:events';
import { type Clock, Timer } from '../util/clock';
import { meaningOf } from '../command-words';
import { GeosError } from '../util/errors';
import { type Command, isSetting } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import type { LinkState } from '../link-state';
import type { Text } from '../util/text';
import type { Commander } from './commander';
import type { Connection } from '../connection/connection';
import type { Device } from './device';
import type { Exchange } from './exchange';
import type { Log } from '../connection/fault-log';
import { StartupWaker } from './startup-waker';

/** Bounds how long a change by another program goes unnoticed, at the cost of a query or two each time. */
const CHECK_MS = 60_000;
/** Writes may wear the receiver's flash, so a setting that has to be restored this often is abandoned. */
const RESTORE_LIMIT = { most: 3, withinMs: 3_600_000 };
/** Each restart resets the limit above, so this one bounds the writes to a receiver that keeps restarting. */
const WRITE_LIMIT = { most: 10, withinMs: 600_000 };

/**
 * Holds a receiver at its kept settings. It compares them with the receiver's replies on connecting, after a restart
 * and once a minute, and writes those that differ. It emits `drift` when that property may have changed.
 */
export class SettingsReconciler extends EventEmitter<{ drift: [] }> {
  /** A flow's command overrides the kept setting with the same key until the next deploy. */
  private readonly overrides = new Map<string, Command>();
  /** `applied`, `abandoned` and `restoredAt` are cleared at the next connection or restart. */
  private readonly applied = new Set<Command>();
  private readonly abandoned = new Map<Command, Text>();
  private readonly restoredAt = new Map<Command, number[]>();
  private readonly timer: Timer;
  private readonly waker: StartupWaker | null = null;
  /** The settings that the running reconciliation is restoring. They count as drift until it ends. */
  private foundChanged: Command[] = [];
  private writeTimes: number[] = [];
  private queued: 'no' | 'if-changed' | 'always' = 'no';
  private lastWarning = '';
  private wasReceiving = false;

  constructor(
    readonly kept: Command[],
    private readonly connection: Connection,
    private readonly device: Device,
    private readonly commander: Commander,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    super();
    this.setMaxListeners(0);
    this.timer = new Timer(clock);
    if (kept.length === 0) return;
    const powerSave = (): Command | undefined => this.wanted.find(({ key }) => key === 'powerSave');
    if (powerSave()) this.waker = new StartupWaker(powerSave, connection, commander, device.observer.silence, clock);
    connection.on('state', (previous) => this.onState(previous));
    device.on('restart', () => this.reset());
    device.on('reply', () => this.onReply());
    commander.on('obeyed', (command) => this.override(command));
  }

  /** A text that names each kept setting that is not in effect, with the cause, or `null` if all are in effect. */
  get drift(): Text | null {
    const failing = [...this.abandoned].filter(([command]) => this.isInEffect(command) !== true);
    const changed = this.foundChanged.map((command): [Command, Text] => [command, { key: 'drift.changed' }]);
    const settings = [...new Map([...changed, ...failing])]
      .map(([command, cause]): Text => ({ key: 'drift.setting', values: { setting: meaningOf(command), cause } }))
      .reduce<Text | null>(
        (first, second) => (first ? { key: 'drift.both', values: { first, second } } : second),
        null,
      );
    return settings && { key: 'drift.all', values: { settings } };
  }

  /** Drops the flows' overrides. This is called on each deploy. */
  dropOverrides(): void {
    if (this.overrides.size === 0) return;
    for (const command of this.kept) if (this.overrides.has(command.key)) this.applied.delete(command);
    const mustWake = this.overrides.has('powerSave');
    this.overrides.clear();
    // A flow may have put the receiver to sleep, and then it answers no query.
    if (mustWake) this.waker?.wake();
    this.timer.stop();
    this.schedule('always');
  }

  private get wanted(): Command[] {
    return this.kept.map((command) => this.overrides.get(command.key) ?? command);
  }

  private override(command: Command): void {
    const old = this.wanted.find(({ key }) => key === command.key);
    if (!old || !isSetting(command)) return;
    this.overrides.set(command.key, command);
    this.applied.add(command);
    if (this.abandoned.delete(old)) this.emit('drift');
  }

  private onState(previous: LinkState): void {
    const { isReceiving, state } = this.connection;
    const isBack = isReceiving && !this.wasReceiving;
    this.wasReceiving = isReceiving;
    if (!isReceiving && state !== 'asleep') this.timer.stop();
    if (!isBack) return;
    // Sleep and our own change of baud rate keep the settings. After any other break they may have been lost.
    if (previous !== 'asleep' && !this.device.isChangingLine) this.reset();
    else if (!this.timer.running || this.changedSettings().length > 0) this.schedule('always');
  }

  private reset(): void {
    this.timer.stop();
    this.applied.clear();
    this.restoredAt.clear();
    this.schedule('always', () => this.abandoned.clear());
  }

  private onReply(): void {
    if (this.abandoned.size > 0) this.emit('drift');
    for (const command of this.abandoned.keys()) {
      // A setting that keeps reverting is in effect for a while after each write, so it stays abandoned.
      const keepsReverting = (this.restoredAt.get(command)?.length ?? 0) >= RESTORE_LIMIT.most;
      if (!keepsReverting && this.isInEffect(command)) this.abandoned.delete(command);
    }
    if (this.changedSettings().length > 0) this.schedule('if-changed');
  }

  /** Returns `null` if the setting cannot be read back, or no reply has come yet. */
  private isInEffect(command: Command): boolean | null {
    // No reply gives the baud rate, but on a port that we set ourselves it must equal ours.
    if (command.key !== 'baudRate') return this.device.replies.confirms(command);
    return this.connection.link.isAdjustable ? this.connection.link.settings.baudRate === command.value : null;
  }

  /** Returns the settings that were applied and have since been changed by something else. */
  private changedSettings(): Command[] {
    return this.wanted.filter(
      (command) => this.applied.has(command) && !this.abandoned.has(command) && this.isInEffect(command) === false,
    );
  }

  /** Queues one reconciliation, unless one is queued already. `if-changed` runs it only if a setting has changed. */
  private schedule(need: 'if-changed' | 'always', prepare?: () => void): void {
    const { unsupported } = this.commander;
    if (unsupported) return this.warn(unsupported);
    prepare?.();
    const wasQueued = this.queued !== 'no';
    if (this.queued !== 'always') this.queued = need;
    if (wasQueued) return;
    // The commander skips or aborts a job when the link is not ready, and `queued` must then be reset too.
    let began = false;
    void this.commander
      .inBackground(async (exchange) => {
        const isNeeded = this.queued === 'always' || this.changedSettings().length > 0;
        began = true;
        this.queued = 'no';
        if (isNeeded) await this.reconcile(exchange);
      })
      .catch((error: unknown) => error instanceof GeosError && !this.isRetriedLater(error) && this.warn(error))
      .finally(() => {
        if (!began) this.queued = 'no';
        if (this.connection.isReceiving && !this.timer.running)
          this.timer.start(CHECK_MS, () => this.schedule('always'));
      });
  }

  private async reconcile(exchange: Exchange): Promise<void> {
    const now = this.clock.now();
    this.writeTimes = this.writeTimes.filter((at) => now - at < WRITE_LIMIT.withinMs);
    this.foundChanged = this.changedSettings();
    if (this.foundChanged.length > 0) this.emit('drift');
    if (this.writeTimes.length >= WRITE_LIMIT.most) return this.warn(new GeosError('GEOS_BUSY', 'keepsChanging'));
    try {
      await this.apply(exchange);
    } finally {
      if (exchange.sent.length > 0) this.writeTimes.push(now);
      this.foundChanged = [];
      this.emit('drift');
    }
  }

  /** Writes the settings that differ. One that fails is abandoned, and the others are tried again without it. */
  private async apply(exchange: Exchange): Promise<void> {
    for (;;) {
      // A setting that cannot be checked is written only once. The intent `ensure` writes the others if they differ.
      const steps = this.wanted
        .filter(
          (command) =>
            !this.abandoned.has(command) &&
            (this.isInEffect(command) !== null || command.readBack || !this.applied.has(command)),
        )
        .map((command): RequestStep => ({ command, intent: 'ensure' }));
      if (steps.length === 0) return;
      try {
        await this.commander.run(exchange, steps, false, (command) => this.recordApplied(command, exchange));
        return;
      } catch (error) {
        if (!(error instanceof GeosError) || this.isRetriedLater(error)) throw error;
        const failed = steps.find(({ command }) => command.mnemonic === error.command)?.command;
        // `GEOS_LOCKOUT` means that the setting was refused as unsafe. Any other failure before its write, such as an
        // unanswered query, is not the setting's fault.
        const isCausedBySetting = failed && (error.code === 'GEOS_LOCKOUT' || exchange.sent.includes(failed.mnemonic));
        if (!isCausedBySetting) throw error;
        const { key, values } = error.text;
        this.abandoned.set(failed, key === 'errors.lockoutLoad' ? { key: 'drift.tooMuch', values } : error.text);
        this.warn(error);
      }
    }
  }

  private recordApplied(command: Command, { sent }: Exchange): void {
    const now = this.clock.now();
    // A setting that was applied before, and has just been written again, had reverted.
    if (this.applied.has(command) && sent.at(-1) === command.mnemonic) {
      const times = [...(this.restoredAt.get(command) ?? []), now].filter((at) => now - at < RESTORE_LIMIT.withinMs);
      this.restoredAt.set(command, times);
      if (times.length >= RESTORE_LIMIT.most) this.abandoned.set(command, { key: 'drift.willNotStay' });
    }
    this.applied.add(command);
  }

  /** Returns whether the error only shows a lost link or sleep, after which another reconciliation follows anyway. */
  private isRetriedLater({ code }: GeosError): boolean {
    return code === 'GEOS_NOT_CONNECTED' || this.connection.state === 'asleep';
  }

  private warn({ text, message }: GeosError): void {
    if (message !== this.lastWarning) this.log('warn', { key: 'log.notKept', values: { reason: text } });
    this.lastWarning = message;
  }
}
