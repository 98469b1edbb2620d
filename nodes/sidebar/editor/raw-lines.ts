import { RED, t } from '../../editor/red';

const button = (key: string): JQuery =>
  $('<button type="button" class="red-ui-button red-ui-button-small">').text(t(key));

/** The latest lines, which can be held still and copied. */
export class RawLines {
  readonly element: JQuery;
  private readonly text = $('<pre class="geos-lines">');
  private readonly pause = button('sidebar.pause').on('click', () => this.setPaused(!this.isPaused));
  private isPaused = false;

  constructor() {
    const copy = button('sidebar.copy').on('click', () =>
      RED.clipboard.copyText(this.text.text(), copy, 'clipboard.copyMessageValue'),
    );
    this.element = $('<div>').append($('<div class="geos-buttons">').append(this.pause, copy), this.text);
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.pause.text(t(isPaused ? 'sidebar.resume' : 'sidebar.pause'));
  }

  show(lines: string[]): void {
    if (this.isPaused) return;
    this.text.text(lines.join('\n')).scrollTop(this.text[0].scrollHeight);
  }
}
