import type { Result } from '../../../lib/control/steps';
import { t } from '../../editor/red';
import { notice } from './parts';
import { reasonOf, type RemoteReceiver } from './server';

const OUTCOMES: Record<Result['outcome'], string> = {
  confirmed: 'sidebar.outcome.confirmed',
  unchanged: 'sidebar.outcome.unchanged',
  sent: 'sidebar.outcome.sent',
};
/** A success message is removed after this time, so that it is not mistaken for a current one. An error stays. */
const SUCCESS_SHOWN_MS = 15_000;

/** Sends the commands of a sidebar control, and shows the result beneath it. */
export class Outcome {
  readonly element = $('<div class="geos-outcome" role="status">');
  isWaiting = false;
  private clearTimer: number | undefined;

  constructor(private readonly receiver: RemoteReceiver) {}

  /** Sends a request, and disables `controls` until the answer arrives. */
  async send(request: object, controls: JQuery): Promise<boolean> {
    const focused = controls.filter(':focus');
    clearTimeout(this.clearTimer);
    this.element.empty().append(notice('idle', t('sidebar.outcome.waiting')));
    controls.prop('disabled', (this.isWaiting = true));
    try {
      const { results } = await this.receiver.command(request);
      this.element.empty().append(notice('good', t(OUTCOMES[results[results.length - 1].outcome])));
      this.clearTimer = window.setTimeout(() => this.element.empty(), SUCCESS_SHOWN_MS);
      return true;
    } catch (failure) {
      this.element.empty().append(notice('error', reasonOf(failure, 'geos.write')));
      return false;
    } finally {
      controls.prop('disabled', (this.isWaiting = false));
      if (document.activeElement === document.body) focused.get(0)?.focus({ preventScroll: true });
    }
  }
}
