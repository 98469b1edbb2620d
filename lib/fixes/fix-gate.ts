import type { Text } from '../util/text';
import { inWgs84 } from './datum';
import type { Fix } from './fix';
import { FixFilter, type FixFilterOptions, type FilterNotice } from './fix-filter';

/** A warning is logged when every fix has been rejected for this long, by the receiver's time. */
const WARN_AFTER_MS = 10_000;

type FixOutline = Pick<
  Fix,
  'valid' | 'quality' | 'doubts' | 'dimension' | 'horizontalError' | 'settledError' | 'datum' | 'wgs84'
>;

export interface FixGateOptions extends FixFilterOptions {
  toWgs84: boolean;
}

/**
 * Applies a node's output options to the fixes of one stream: it converts the datum, filters them, and warns once of
 * each lasting reason why they are rejected. The editor calls a rejected fix "dropped", and its keys "held".
 */
export class FixGate {
  /** This describes the latest fix. The fix itself is not kept, because it is large and a flow may change it. */
  fix: FixOutline | null = null;

  private readonly filter: FixFilter;
  private warned: FilterNotice[] = [];
  private hasWarnedOfUnknownError = false;

  constructor(
    private readonly name: string,
    private readonly options: FixGateOptions,
    private readonly warn: (text: Text) => void,
  ) {
    this.filter = new FixFilter(options);
  }

  get notice(): FilterNotice | null {
    return this.filter.notice;
  }

  get maxError(): number {
    return this.options.maxError;
  }

  /** Says why the latest fix was rejected or could not be checked, and what to do about it. */
  get explanation(): Text | null {
    const { fix, notice, name, maxError: limit } = this;
    if (!fix || notice === null || notice === 'not-moved') return null;
    if (notice === 'unknown-error') return { key: 'log.unknownError', values: { name, limit } };
    // A fix in another datum has `wgs84` only if it could be converted, so then the remedy is to turn the conversion on.
    const key = notice === 'datum' && fix.wgs84 !== null ? 'held.unconverted' : `held.${notice}`;
    const errors = { error: fix.horizontalError ?? 0, settled: fix.settledError ?? 0 };
    return { key, values: { name, datum: fix.datum ?? '', limit, ...errors } };
  }

  /** Returns the fix to send, or `null`. The result may be the argument itself, so a shared fix must be copied. */
  pass(received: Fix): Fix | null {
    const fix = this.options.toWgs84 ? inWgs84(received) : received;
    const { valid, quality, doubts, dimension, horizontalError, settledError, datum, wgs84 } = fix;
    this.fix = { valid, quality, doubts: [...doubts], dimension, horizontalError, settledError, datum, wgs84 };
    const passes = this.filter.passes(fix);
    const explanation = this.isWarningDue() && this.explanation;
    if (explanation) this.warn(explanation);
    return passes ? fix : null;
  }

  private isWarningDue(): boolean {
    const { notice, rejectedForMs } = this.filter;
    if (rejectedForMs === null && this.warned.length > 0) this.warned = [];
    if (notice === 'unknown-error' && !this.hasWarnedOfUnknownError) return (this.hasWarnedOfUnknownError = true);
    if (notice === null || (rejectedForMs ?? 0) < WARN_AFTER_MS || this.warned.includes(notice)) return false;
    this.warned.push(notice);
    return true;
  }
}
