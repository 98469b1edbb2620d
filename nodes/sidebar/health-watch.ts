import type { FixGate } from '../../lib/fixes/fix-gate';
import { type Verdict, verdictOf } from '../../lib/health/verdict';
import { Monitor } from '../../lib/monitor';
import type { Receiver } from '../../lib/receiver';
import { type Cancel, Timer } from '../../lib/util/clock';
import { readProperties } from '../shared/properties';
import { limitsOf, STATUS_PROPERTIES } from '../status/properties';

/** The receiver is queried this often, which trades the freshness of its status against traffic on its line. */
const POLL_MS = 3000;
/** A visible sidebar asks every second or two, so after this long without a request it has been hidden. */
export const IDLE_MS = 5000;
const ignore = (): void => undefined;

export interface Assessment {
  monitor: Monitor;
  verdict: Verdict;
  /** The latest fix is current. */
  isFresh: boolean;
  /** The gate of a geos-in node that drops the positions, or cannot check their error. */
  gate: FixGate | undefined;
}

/** Monitors a receiver and polls its status for the sidebar, from the first `assess` until the calls stop. */
export class HealthWatch {
  private running: { monitor: Monitor; stopPolling: Cancel } | null = null;
  private readonly expiry: Timer;

  constructor(private readonly receiver: Receiver) {
    this.expiry = new Timer(receiver.clock);
  }

  assess(): Assessment {
    const { receiver } = this;
    const { device, freshness, linkFacts, gates } = receiver;
    this.running ??= this.start();
    this.expiry.start(IDLE_MS, () => this.stop());
    // A geos-status node's monitor is preferred, because it has the user's limits and a longer history.
    const [monitor = this.running.monitor] = receiver.monitors;
    const isFresh = linkFacts.link === 'connected' && freshness === 'fresh';
    const gate = isFresh ? [...gates].find(({ explanation }) => explanation !== null) : undefined;
    const position = { freshness, fix: device.lastFix };
    const verdict = verdictOf({ ...linkFacts, alarms: monitor.health.alarms.active, position, filter: gate });
    return { monitor, verdict, isFresh, gate };
  }

  stop(): void {
    this.expiry.stop();
    this.running?.stopPolling();
    this.running?.monitor.stop();
    this.running = null;
  }

  private start(): NonNullable<HealthWatch['running']> {
    const limits = limitsOf(readProperties(STATUS_PROPERTIES, {}));
    const monitor = new Monitor(this.receiver, limits, { report: ignore, alarm: ignore });
    // The receiver's latest replies may already show a fault.
    monitor.reporter.update();
    return { monitor, stopPolling: this.receiver.startPolling(POLL_MS) };
  }
}
