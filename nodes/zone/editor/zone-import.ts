import { readZoneFile, type ZoneFile } from '../../../lib/motion/zone-file';
import { isKml, textOf } from '../../../lib/motion/zone-file/decode';
import type { Zone } from '../../../lib/motion/zones';
import { GeosError } from '../../../lib/util/errors';
import { say, t } from '../../editor/red';
import { loadMaps } from '../../map/load';

async function readKml(text: string): Promise<ZoneFile | string> {
  const maps = await loadMaps().catch(() => null);
  if (!maps) return t('zoneForm.noKmlReader');
  const geoJson = maps.kmlToGeoJson(text);
  return geoJson ? readZoneFile(geoJson) : t('zoneForm.badKml');
}

/** Returns the zones of pasted text or of a file's bytes, or an error message. */
async function readImport(given: string | ArrayBuffer): Promise<ZoneFile | string> {
  try {
    const text = textOf(given) ?? '';
    if (text === '') return t('zoneForm.noneInFile');
    return isKml(text) ? await readKml(text) : readZoneFile(text);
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
  }

  /** Shows text that could not be imported, so that the user can fix it. */
  showRejected(text: string, problem: string): void {
    this.text.val(text);
    this.showProblem(problem);
  }

  private showProblem(problem: string): void {
    this.box.show();
    this.problem.text(problem);
    this.warning.text('');
  }

  private async take(given: string | ArrayBuffer): Promise<void> {
    const file = await readImport(given);
    // The dialog may have been closed while the KML reader was loading.
    if (!this.box[0].isConnected) return;
    if (typeof file === 'string') return this.showProblem(file);
    const problem = file.zones.length === 0 ? t('zoneForm.noneInFile') : this.add(file.zones);
    if (problem !== null) return this.showProblem(problem);
    this.problem.text('');
    this.warning.text(file.warning ? say(file.warning) : '');
    this.text.val('');
    this.box.hide();
  }
}
