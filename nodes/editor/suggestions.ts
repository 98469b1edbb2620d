import { type MenuOption, RED } from './red';

/** Adds a menu of suggestions to a field that also accepts any typed value. */
export function addSuggestions(
  field: JQuery,
  button: JQuery,
  title: string,
  suggest: () => Promise<MenuOption[]>,
): void {
  RED.popover.tooltip(button.attr('aria-label', title), title);
  button.on('click', () => {
    void suggest().then((options) => {
      const onselect = ({ value }: MenuOption): void => void (value && field.val(value).trigger('change'));
      RED.popover
        .menu({ options, width: Math.max(field.outerWidth() ?? 0, 160), maxHeight: 300, onselect })
        .show({ target: field });
    });
  });
}
