import type { Node } from 'node-red';
import { inWgs84 } from '../../lib/fixes/datum';
import type { Fix } from '../../lib/fixes/fix';
import { FixFilter, type RejectionReason, mainDoubt } from '../../lib/fixes/fix-filter';
import type { OutputOptions } from './output-properties';
import type { Runtime } from './runtime';

/** A warning is logged when every fix has been rejected for this long, by the receiver's time. */
const WARN_AFTER_MS = 10_000;

/** Filters the fixes of one stream. */
export interface FixGate {
  /** Returns the fix to send, or `null`. The result may be the argument itself, so a shared fix must be copied. */
  pass(fix: Fix): Fix | null;
  close(): void;
}

/**
 * Applies a node's output options to the fixes of its streams: it converts the datum, rejects doubtful or inaccurate
 * fixes, and limits the rate. A doubt is an entry of `fix.doubts`. The editor's word for a rejected fix is "held".
 */
export class FixGates {
  private readonly statusKeys = new Map<FixGate, string>();

  /** `onStatusChange` is called when a stream's fixes start or stop being rejected or doubtful. */
  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly options: OutputOptions,
    private readonly onStatusChange?: () => void,
  ) {}

  /** Returns the key of the status to show while the fixes of any stream are rejected or doubtful. */
  get statusKey(): string | null {
    if (this.statusKeys.size === 0) return null;
    const statusKeys = [...this.statusKeys.values()];
    return statusKeys.find((statusKey) => statusKey.startsWith('held.')) ?? statusKeys[0];
  }

  open(name: string): FixGate {
    const filter = new FixFilter(this.options);
    let warned: RejectionReason[] = [];
    const gate: FixGate = {
      pass: (received) => {
        const fix = this.options.toWgs84 ? inWgs84(received) : received;
        const passes = filter.passes(fix);
        const { rejection } = filter;
        const doubt = mainDoubt(fix);
        this.setStatusKey(gate, rejection ? `held.${rejection}` : doubt && `doubt.${doubt}`);
        if (filter.rejectedForMs === null && warned.length > 0) warned = [];
        if (rejection && (filter.rejectedForMs ?? 0) >= WARN_AFTER_MS && !warned.includes(rejection)) {
          warned.push(rejection);
          this.warn(name, rejection, fix);
        }
        return passes ? fix : null;
      },
      close: () => this.setStatusKey(gate, null),
    };
    return gate;
  }

  private setStatusKey(gate: FixGate, statusKey: string | null): void {
    if (statusKey === (this.statusKeys.get(gate) ?? null)) return;
    if (statusKey === null) this.statusKeys.delete(gate);
    else this.statusKeys.set(gate, statusKey);
    this.onStatusChange?.();
  }

  /**
   * A fix in another datum has `wgs84` only if it could be converted, so then the remedy is to turn the conversion on.
   */
  private warn(name: string, rejection: RejectionReason, { datum, horizontalError, wgs84 }: Fix): void {
    const key = rejection === 'datum' && wgs84 !== null ? 'held.unconverted' : `held.${rejection}`;
    const values = { name, datum: datum ?? '', error: horizontalError ?? 0, limit: this.options.maxError };
    this.node.warn(this.runtime.say({ key, values }));
  }
}
