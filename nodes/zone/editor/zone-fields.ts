import { degreesIn } from '../corners';
import { cornersText, degreesOrText, type Draft, geometryOf, radiusOrText } from './drafts';

const input = (name: string): JQuery => $(`#geos-zone-${name}`);

/** Runs the input fields for the name and coordinates of the selected zone. */
export class ZoneFields {
  constructor(onTyped: (change: Draft) => void) {
    const listen = (name: string, changeOf: (typed: string) => Draft): void =>
      void input(name).on('input', () => onTyped(changeOf(String(input(name).val()))));
    listen('name', (typed) => ({ name: typed.trim() }));
    listen('corners', (typed) => ({ geometry: geometryOf(typed) }));
    listen('lat', (typed) => ({ lat: degreesOrText(typed) }));
    listen('lon', (typed) => ({ lon: degreesOrText(typed) }));
    listen('radius', (typed) => ({ radius: radiusOrText(typed) }));
    // Map websites and the sidebar copy a position as one text. One that is being typed may not be complete yet.
    input('lat').on('input change', ({ type, originalEvent }) => {
      if (type === 'input' && (originalEvent as InputEvent).inputType !== 'insertFromPaste') return;
      const typed = String(input('lat').val()).trim();
      const [lat, lon = NaN, more] = degreesIn(typed);
      if (degreesOrText(typed) !== typed || Number.isNaN(lat + lon) || more !== undefined) return;
      input('lat').val(lat);
      input('lon').val(lon);
      onTyped({ lat, lon });
    });
  }

  show(draft: Draft | undefined): void {
    $('#geos-zone-fields').toggle(draft !== undefined);
    if (!draft) return;
    const isCircle = draft.geometry === undefined || draft.geometry === null;
    $('.geos-of-circle').toggle(isCircle);
    $('.geos-of-polygon').toggle(!isCircle);
    for (const name of ['name', 'lat', 'lon', 'radius'] as const) input(name).val(String(draft[name] ?? ''));
    input('corners').val(isCircle ? '' : cornersText(draft));
  }

  focus(name: 'name' | 'lat'): void {
    input(name).trigger('focus').trigger('select');
  }
}
