import type { Result } from '../../../lib/control/steps';
import { t } from '../../editor/red';
import { FailureNotice } from './failure-notice';
import { notice } from './parts';
import { reasonOf, type RemoteReceiver } from './server';

const OUTCOMES: Record<Result['outcome'], string> = {
  confirmed: 'sidebar.outcome.confirmed',
  unchanged: 'sidebar.outcome.unchanged',
  sent: 'sidebar.outcome.sent',
};
/** A success message is removed after this time, so that it is not mistaken for a current one. */
const SUCCESS_SHOWN_MS = 15_000;

/** Sends the commands of a sidebar control, and shows the result beneath it. */
export class Outcome {
  readonly failure = new FailureNotice();
  private readonly progress = $('<div class="geos-outcome" role="status">');
  readonly element = $('<div>').append(this.progress, this.failure.element);
  isWaiting = false;
  private clearTimer: number | undefined;

  constructor(private readonly receiver: RemoteReceiver) {}

  /** Sends a request, and disables `controls` until the answer arrives. */
  async send(request: object, controls: JQuery): Promise<boolean> {
    const focused = controls.filter(':focus');
    clearTimeout(this.clearTimer);
    this.failure.clear();
    this.progress.empty().append(notice('idle', t('sidebar.outcome.waiting')));
    controls.prop('disabled', (this.isWaiting = true));
    try {
      const { results } = await this.receiver.command(request);
      this.progress.empty().append(notice('good', t(OUTCOMES[results[results.length - 1].outcome])));
      this.clearTimer = window.setTimeout(() => this.progress.empty(), SUCCESS_SHOWN_MS);
      return true;
    } catch (failure) {
      this.progress.empty();
      this.failure.set(reasonOf(failure, 'geos.write'));
      return false;
    } finally {
      controls.prop('disabled', (this.isWaiting = false));
      if (document.activeElement === document.body) focused.get(0)?.focus({ preventScroll: true });
    }
  }
}
