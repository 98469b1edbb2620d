import { FIELDS } from '../../../lib/formats/fields';
import { t } from '../../editor/red';

const OFFERED = Object.keys(FIELDS);
const OTHER = '';

function addRow(row: JQuery, key: string): void {
  const isOffered = OFFERED.includes(key);
  const select = $('<select>')
    .attr('aria-label', t('label.fields'))
    .append(
      OFFERED.map((offered) =>
        $('<option>')
          .val(offered)
          .text(t(`field.${offered}`)),
      ),
    )
    .append($('<option>').val(OTHER).text(t('hint.otherField')))
    .val(isOffered ? key : OTHER);
  const name = $('<input type="text">')
    .attr('placeholder', t('hint.otherFieldName'))
    .val(key)
    .prop('readonly', isOffered);
  select.on('change', () => name.val(String(select.val())).prop('readonly', select.val() !== OTHER));
  row.addClass('geos-field-row').append(select, name);
}

/** Builds the sortable list of fields. The function that it returns reads their keys. */
export function prepareFieldList(keys: string[], onChange: () => void): () => string[] {
  const list = $('#geos-fields');
  // A removed row fades out before it leaves the list.
  const inputs = (): JQuery<HTMLInputElement> => list.find('li:not(.red-ui-editableList-item-deleting)').find('input');
  const read = (): string[] => [...inputs()].map(({ value }) => value.trim()).filter(Boolean);
  list.editableList<{ key?: string }>({
    addButton: t('editor.addField'),
    removable: true,
    sortable: true,
    height: 'auto',
    addItem(row, _index, { key }) {
      addRow(row, key ?? OFFERED.find((offered) => !read().includes(offered)) ?? OTHER);
      onChange();
    },
    removeItem: onChange,
    sortItems: onChange,
  });
  for (const key of keys) list.editableList('addItem', { key });
  return read;
}
