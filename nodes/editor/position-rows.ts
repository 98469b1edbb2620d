import { t } from './red';
import { addSuggestions } from './suggestions';

/** Shows the field for the position's property as core nodes do, with `msg.` in front. */
export function preparePositionProperty(field: JQuery): void {
  field.typedInput({ types: ['msg'] }).typedInput('width', 'calc(100% - 160px)');
}

/** The menu lists the zones whose names contain what has been typed, or all of them if none does. */
export function prepareTimeZone(field: JQuery): void {
  addSuggestions(field, $('#geos-choose-time-zone'), t('hint.chooseTimeZone'), async () => {
    const all = Intl.supportedValuesOf('timeZone');
    const matching = all.filter((name) => name.toLowerCase().includes(String(field.val()).trim().toLowerCase()));
    return (matching.length > 0 ? matching : all).map((name) => ({ label: name, value: name }));
  });
}
