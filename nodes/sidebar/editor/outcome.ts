import type { Result } from '../../../lib/control/steps';
import { t } from '../../editor/red';
import { notice } from './parts';
import { reasonOf, type RemoteReceiver } from './server';

const OUTCOMES: Record<Result['outcome'], string> = {
  confirmed: 'sidebar.outcome.confirmed',
  unchanged: 'sidebar.outcome.unchanged',
  sent: 'sidebar.outcome.sent',
};
/** After this, good news might pass for news of the present. A refusal stays until the next try. */
const GOOD_NEWS_MS = 15_000;

/** Sends a control's commands, and says beneath it what came of them. */
export class Outcome {
  readonly element = $('<div class="geos-outcome" role="status">');
  isWaiting = false;
  private fading: number | undefined;

  constructor(private readonly receiver: RemoteReceiver) {}

  /** `controls` take no input until the answer has come. */
  async send(request: object, controls: JQuery): Promise<boolean> {
    const focused = controls.filter(':focus');
    clearTimeout(this.fading);
    this.element.empty().append(notice('idle', t('sidebar.outcome.waiting')));
    controls.prop('disabled', (this.isWaiting = true));
    try {
      const { results } = await this.receiver.command(request);
      this.element.empty().append(notice('good', t(OUTCOMES[results[results.length - 1].outcome])));
      this.fading = window.setTimeout(() => this.element.empty(), GOOD_NEWS_MS);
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
