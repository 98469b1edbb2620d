import type { Snapshot } from '../snapshot';
import { notice } from './parts';

/** A failure stays long enough to be read, and no longer than it can be taken for a present one. */
const SHOWN_MS = { atLeast: 5000, atMost: 20_000 };

/** Shows why a control's request failed, until the link or the settings change, and so its cause may be gone. */
export class FailureNotice {
  readonly element = $('<div class="geos-outcome" role="status">');
  /** `state` is taken from the first snapshot after the failure, which may have changed it. */
  private shown: { at: number; state: string | null } | null = null;

  set(text: string): void {
    this.element.empty().append(notice('error', text));
    this.shown = { at: performance.now(), state: null };
  }

  clear(): void {
    this.element.empty();
    this.shown = null;
  }

  show({ report, settings }: Snapshot): void {
    if (!this.shown) return;
    const state = JSON.stringify([report.link, settings]);
    const hasChanged = (this.shown.state ??= state) !== state;
    if (performance.now() - this.shown.at >= (hasChanged ? SHOWN_MS.atLeast : SHOWN_MS.atMost)) this.clear();
  }
}
