import { say } from '../../editor/red';
import { FORMAT_PROPERTIES } from '../properties';

/** Fills the field that has one zone on each line. The function that it returns reads the names. */
export function prepareZoneBits(zones: string[]): () => string[] {
  const field = $('#geos-zone-bits').val(zones.join('\n'));
  const read = (): string[] => {
    const text = String(field.val()).trimEnd();
    return text === '' ? [] : text.split('\n').map((name) => name.trim());
  };
  const validate = (): void => {
    const problem = FORMAT_PROPERTIES.zoneBits.validationError?.(read());
    field.toggleClass('input-error', Boolean(problem));
    $('#geos-zone-bits-problem').text(problem ? say(problem) : '');
  };
  field.on('input', validate);
  validate();
  return read;
}
