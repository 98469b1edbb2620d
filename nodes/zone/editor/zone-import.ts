import type { Zone } from '../../../lib/motion/zones';
import { t } from '../../editor/red';
import { read } from './drafts';

/** Runs the box that imports GeoJSON, pasted or from a file. `add` returns an error message if it rejects the zones. */
export class ZoneImport {
  private readonly box = $('#geos-zone-import');
  private readonly text = $('#geos-zone-geojson');
  private readonly problem = $('#geos-zone-import-problem');

  constructor(private readonly add: (zones: Zone[]) => string | null) {
    const chooser = $<HTMLInputElement>('#geos-zone-file');
    $('#geos-zone-open-import').on('click', () => this.box.toggle());
    $('#geos-zone-choose-file').on('click', () => chooser.trigger('click'));
    $('#geos-zone-add-pasted').on('click', () => this.take(String(this.text.val())));
    chooser.on('change', () => {
      void chooser[0].files?.[0]?.text().then(
        (text) => this.take(text),
        () => this.problem.text(t('zoneForm.unreadableFile')),
      );
      // The field is cleared, so that the same file can be chosen again after it has been fixed.
      chooser.val('');
    });
    this.box.hide();
  }

  /** Shows text that could not be imported, so that the user can fix it. */
  showRejected(text: string, problem: string): void {
    this.box.show();
    this.text.val(text);
    this.problem.text(problem);
  }

  private take(text: string): void {
    const zones = read(text);
    const problem = typeof zones === 'string' ? zones : zones.length === 0 ? t('zoneForm.noneInFile') : this.add(zones);
    this.problem.text(problem ?? '');
    if (problem !== null) return;
    this.text.val('');
    this.box.hide();
  }
}
