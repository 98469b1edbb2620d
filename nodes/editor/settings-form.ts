import { type CommandKey, COMMANDS, SETTING_KEYS, SWITCHABLE_TYPES } from '../../lib/protocol/commands';
import { commandsOf, flattened, type FlatSettings } from '../receiver/load-estimate';
import type { StoredSettings } from '../receiver/properties';
import { subjectOf, valueOf } from './command-words';
import { fillSelect } from './define-node';
import { t } from './red';

const LEAVE = '';

export interface SettingsForm {
  /** Returns the settings, or `null` if the user changed none. */
  read(): StoredSettings | null;
  showCurrent(current: FlatSettings): void;
}

const idOf = (key: CommandKey): string => `geos-setting-${key.replace('.', '-')}`;

function holderOf(settings: StoredSettings, key: CommandKey): [holder: StoredSettings, name: string] {
  const [name, type] = key.split('.');
  if (type === undefined) return [settings, name];
  return [(settings[name] ??= {}) as StoredSettings, type];
}

function showCurrent(current: FlatSettings): void {
  for (const command of commandsOf(current))
    $(`#${idOf(command.key)} option:first`).text(t('editor.leaveAt', { value: valueOf(command) }));
}

/** Builds the form for the kept settings, with one row for each setting. */
export function prepareSettings(stored: StoredSettings): SettingsForm {
  const keys: CommandKey[] = [...SETTING_KEYS, ...SWITCHABLE_TYPES.map((type) => `sentences.${type}` as const)];
  const rows = keys.map((key) => {
    const choices = COMMANDS.filter((command) => command.key === key);
    const id = idOf(key);
    const select = $('<select>', { id }).append(
      $('<option>').val(LEAVE).text(t('editor.leaveAsIs')),
      choices.map((command) => $('<option>').val(String(command.value)).text(valueOf(command))),
    );
    const before = String(flattened(stored)[key] ?? LEAVE);
    fillSelect(select, before);
    const row = $('<div class="form-row">').append($('<label>', { for: id }).text(subjectOf(choices[0])), select);
    row.appendTo(key.includes('.') ? '#geos-kept-sentences' : '#geos-kept-settings');
    // A serial server's baud rate and stop bits cannot be changed from here, so these rows are hidden for TCP. A row
    // that has a value stays visible, so that the user can clear it.
    if (key === 'baudRate' || key === 'stopBits') {
      select.on('change', () => row.attr('data-geos-for', select.val() === LEAVE ? 'keptLine' : '')).trigger('change');
    }
    return { key, choices, select, before };
  });

  const read = (): StoredSettings | null => {
    const changed = rows.filter(({ select, before }) => select.val() !== before);
    if (changed.length === 0) return null;
    const settings = structuredClone(stored);
    for (const { key, choices, select } of changed) {
      const [holder, name] = holderOf(settings, key);
      if (select.val() === LEAVE) delete holder[name];
      else holder[name] = choices.find(({ value }) => String(value) === select.val())?.value;
    }
    if ($.isEmptyObject(settings.sentences)) delete settings.sentences;
    return settings;
  };
  return { read, showCurrent };
}
