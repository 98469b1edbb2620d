import type { RejectReason } from '../../../lib/protocol/framer';
import { RED, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { FailureNotice } from './failure-notice';
import { button, type Content, heading, icon, note, type Panel, redraw } from './parts';
import { reasonOf, type RemoteReceiver } from './server';

const REASONS: Record<RejectReason, string> = {
  checksum: 'sidebar.reason.checksum',
  'no-checksum': 'sidebar.reason.noChecksum',
  truncated: 'sidebar.reason.truncated',
  'too-long': 'sidebar.reason.tooLong',
  field: 'sidebar.reason.field',
};

/** Escapes unprintable bytes, which are common in damaged lines. */
function visible(raw: string): string {
  return raw.replace(/[^ -~]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}

function refusal(why: string, raw: string): JQuery {
  return $('<div class="geos-refused">').append($('<small>').text(why), $('<code>').text(visible(raw)));
}

function refusals({ refused, noise }: Snapshot): Content[] {
  const entries = refused.toReversed().map(({ time, reason, detail, raw }) => {
    const why = t(REASONS[reason]) + (detail ? ` (${detail})` : '');
    return refusal(`${time.slice(11, 19)} UTC: ${why}`, raw);
  });
  if (noise) entries.unshift(refusal(t('sidebar.reason.noise'), noise));
  return entries.length > 0 ? entries : [note(t('sidebar.noneRefused'))];
}

/** Shows the latest accepted and rejected lines, with buttons to pause, to copy and to download the raw bytes. */
export class RawLines implements Panel {
  readonly element = $('<div>');
  private readonly text = $('<pre class="geos-lines">');
  private readonly refused = $('<div class="geos-refusals">');
  private readonly failure = new FailureNotice();
  private isPaused = false;

  constructor(private readonly receiver: RemoteReceiver) {
    const pause = button(t('sidebar.pause'), () => {
      this.isPaused = !this.isPaused;
      pause.children().text(t(this.isPaused ? 'sidebar.resume' : 'sidebar.pause'));
    });
    const copy = button(t('sidebar.copy'), () =>
      RED.clipboard.copyText(this.text.text(), copy, 'clipboard.copyMessageValue'),
    );
    const save = button(t('sidebar.saveCapture'), () => void this.saveCapture());
    save.prepend(icon('download')).attr('title', t('sidebar.captureMeaning'));
    const buttons = $('<div class="geos-buttons">').append(pause, copy, save);
    this.element.append(buttons, this.failure.element, this.text, heading('sidebar.refused'), this.refused);
  }

  show(snapshot: Snapshot): void {
    this.failure.show(snapshot);
    if (this.isPaused) return;
    this.text.text(snapshot.lines.join('\n')).scrollTop(this.text[0].scrollHeight);
    redraw(this.refused, refusals(snapshot));
  }

  /** Downloads the capture with a request, because a plain link would not carry the editor's login token. */
  private async saveCapture(): Promise<void> {
    this.failure.clear();
    try {
      const href = URL.createObjectURL(await this.receiver.capture());
      const download = `geos-capture-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}.nmea`;
      Object.assign(document.createElement('a'), { href, download }).click();
      URL.revokeObjectURL(href);
    } catch (failure) {
      this.failure.set(reasonOf(failure, 'geos.read'));
    }
  }
}
