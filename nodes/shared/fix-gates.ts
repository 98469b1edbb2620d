import type { Node } from 'node-red';
import { inWgs84 } from '../../lib/fixes/datum';
import type { Fix } from '../../lib/fixes/fix';
import { FixFilter, type Hold, mainDoubt } from '../../lib/fixes/fix-filter';
import type { OutputOptions } from './output-properties';
import type { Runtime } from './runtime';

/** A warning is logged when fixes have been held back for this long, by the receiver's time. */
const LONG_HOLD_MS = 10_000;

/** Filters the fixes of one stream. */
export interface FixGate {
  /** Returns the fix to send, or `null`. The result may be the argument itself, so a shared fix must be copied. */
  pass(fix: Fix): Fix | null;
  close(): void;
}

/** Converts, holds back and thins out the fixes of a node's streams, and reports why it holds any back. */
export class FixGates {
  private readonly notices = new Map<FixGate, string>();

  /** `onNotice` is called when a stream's fixes start or stop being held back or doubtful. */
  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly options: OutputOptions,
    private readonly onNotice?: () => void,
  ) {}

  /** Returns the key of the status to show while the fixes of any stream are held back or doubtful. */
  get notice(): string | null {
    if (this.notices.size === 0) return null;
    const notices = [...this.notices.values()];
    return notices.find((notice) => notice.startsWith('held.')) ?? notices[0];
  }

  open(name: string): FixGate {
    const filter = new FixFilter(this.options);
    let warned: Hold[] = [];
    const gate: FixGate = {
      pass: (received) => {
        const fix = this.options.toWgs84 ? inWgs84(received) : received;
        const passes = filter.passes(fix);
        const { hold } = filter;
        const doubt = mainDoubt(fix);
        this.setNotice(gate, hold ? `held.${hold}` : doubt && `doubt.${doubt}`);
        if (filter.heldMs === null && warned.length > 0) warned = [];
        if (hold && (filter.heldMs ?? 0) >= LONG_HOLD_MS && !warned.includes(hold)) {
          warned.push(hold);
          this.warn(name, hold, fix);
        }
        return passes ? fix : null;
      },
      close: () => this.setNotice(gate, null),
    };
    return gate;
  }

  private setNotice(gate: FixGate, notice: string | null): void {
    if (notice === (this.notices.get(gate) ?? null)) return;
    if (notice === null) this.notices.delete(gate);
    else this.notices.set(gate, notice);
    this.onNotice?.();
  }

  private warn(name: string, hold: Hold, { datum, horizontalError, wgs84 }: Fix): void {
    const key = hold === 'datum' && wgs84 !== null ? 'held.unconverted' : `held.${hold}`;
    const values = { name, datum: datum ?? '', error: horizontalError ?? 0, limit: this.options.maxError };
    this.node.warn(this.runtime.say({ key, values }));
  }
}
