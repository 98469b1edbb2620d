import { RED, t } from '../../editor/red';

/** The latest lines, which can be held still and copied. */
export class RawLines {
  readonly element: JQuery;
  private readonly text = $('<pre class="geos-lines">');
  private isPaused = false;

  constructor() {
    const button = (key: string): JQuery =>
      $('<button type="button" class="red-ui-button red-ui-button-small">').text(t(key));
    const pause = button('sidebar.pause').on('click', () => {
      this.isPaused = !this.isPaused;
      pause.text(t(this.isPaused ? 'sidebar.resume' : 'sidebar.pause'));
    });
    const copy = button('sidebar.copy').on('click', () =>
      RED.clipboard.copyText(this.text.text(), copy, 'clipboard.copyMessageValue'),
    );
    this.element = $('<div>').append($('<div class="geos-buttons">').append(pause, copy), this.text);
  }

  show(lines: string[]): void {
    if (this.isPaused) return;
    this.text.text(lines.join('\n')).scrollTop(this.text[0].scrollHeight);
  }
}
