import { cornersText, type Draft, geometryOf, numberOrText } from './drafts';

const NUMBERS = ['lat', 'lon', 'radius'] as const;

const input = (name: string): JQuery => $(`#geos-zone-${name}`);

/** Runs the input fields for the name and coordinates of the selected zone. */
export class ZoneFields {
  constructor(onTyped: (change: Draft) => void) {
    const listen = (name: string, changeOf: (typed: string) => Draft): void =>
      void input(name).on('input', () => onTyped(changeOf(String(input(name).val()))));
    listen('name', (typed) => ({ name: typed.trim() }));
    listen('corners', (typed) => ({ geometry: geometryOf(typed) }));
    for (const name of NUMBERS) listen(name, (typed) => ({ [name]: numberOrText(typed) }));
  }

  show(draft: Draft | undefined): void {
    $('#geos-zone-fields').toggle(draft !== undefined);
    if (!draft) return;
    const isCircle = draft.geometry === undefined || draft.geometry === null;
    $('.geos-of-circle').toggle(isCircle);
    $('.geos-of-polygon').toggle(!isCircle);
    for (const name of ['name', ...NUMBERS] as const) input(name).val(String(draft[name] ?? ''));
    input('corners').val(isCircle ? '' : cornersText(draft));
  }

  focus(name: 'name' | 'lat'): void {
    input(name).trigger('focus').trigger('select');
  }
}
