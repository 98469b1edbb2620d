import { readZoneFile, type ZoneFile } from '../../../lib/motion/zone-file';
import { isKml, textOf } from '../../../lib/motion/zone-file/decode';
import type { Zone } from '../../../lib/motion/zones';
import { GeosError } from '../../../lib/util/errors';
import { RED, say, t } from '../../editor/red';
import { loadMaps, type Maps } from '../../map/load';

const NOTIFICATION_MS = 30_000;

/** Returns the zones of pasted text or of a file's bytes, or an error message. KML needs the map bundle. */
function readImport(given: string | ArrayBuffer, maps: Maps | null): ZoneFile | string {
  try {
    const text = textOf(given) ?? '';
    if (text === '') return t('zoneForm.noneInFile');
    if (!isKml(text)) return readZoneFile(text);
    if (!maps) return t('zoneForm.noKmlReader');
    const geoJson = maps.kmlToGeoJson(text);
    return geoJson ? readZoneFile(geoJson) : t('zoneForm.badKml');
  } catch (error) {
    if (error instanceof GeosError) return say(error.text);
    throw error;
  }
}

/** Runs the box that imports zones, pasted or from a file. `add` returns an error message if it rejects the zones. */
export class ZoneImport {
  private readonly box = $('#geos-zone-import');
  private readonly text = $('#geos-zone-geojson');
  private readonly problem = $('#geos-zone-import-problem');
  private readonly warning = $('#geos-zone-import-warning');
  private maps: Maps | null = null;
  private storedText = '';

  constructor(private readonly add: (zones: Zone[]) => string | null) {
    const chooser = $<HTMLInputElement>('#geos-zone-file');
    $('#geos-zone-open-import').on('click', () => this.box.toggle());
    $('#geos-zone-choose-file').on('click', () => chooser.trigger('click'));
    $('#geos-zone-add-pasted').on('click', () => void this.take(String(this.text.val())));
    chooser.on('change', () => {
      void chooser[0].files?.[0]?.arrayBuffer().then(
        (bytes) => this.take(bytes),
        () => this.showProblem(t('zoneForm.unreadableFile')),
      );
      // The field is cleared, so that the same file can be chosen again after it has been fixed.
      chooser.val('');
    });
    this.box.hide();
    void this.loadReader();
  }

  /** Imports what has been pasted when the dialog closes, and returns the text that is left. */
  finish(): { text: string; isChanged: boolean } {
    const text = String(this.text.val()).trim();
    if (text === this.storedText || text === '' || !this.import(text))
      return { text, isChanged: text !== this.storedText };
    // The warning would close with the dialog.
    if (this.warning.text())
      RED.notify($('<p>').text(this.warning.text()).prop('outerHTML'), 'warning', false, NOTIFICATION_MS);
    return { text: '', isChanged: true };
  }

  /** Shows text that was stored because it could not be imported, so that the user can fix it. */
  showStored(text: string): void {
    this.storedText = String(this.text.val(text).val()).trim();
    this.showProblem(t('errors.zonesNotImported'));
  }

  private showProblem(problem: string): void {
    this.box.show();
    this.problem.text(problem);
    this.warning.text('');
  }

  private async loadReader(): Promise<void> {
    this.maps = await loadMaps().catch(() => null);
  }

  private async take(given: string | ArrayBuffer): Promise<void> {
    await this.loadReader();
    // The dialog may have been closed while the KML reader was loading.
    if (!this.box[0].isConnected || !this.import(given)) return;
    this.problem.text('');
    this.text.val('');
    this.box.hide();
  }

  private import(given: string | ArrayBuffer): boolean {
    const file = readImport(given, this.maps);
    const isRead = typeof file !== 'string';
    const problem = !isRead ? file : file.zones.length === 0 ? t('zoneForm.noneInFile') : this.add(file.zones);
    if (problem !== null) this.showProblem(problem);
    else if (isRead) this.warning.text(file.warning ? say(file.warning) : '');
    return problem === null;
  }
}
