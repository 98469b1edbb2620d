import { type Command, COMMANDS, toggledSentenceType } from '../../lib/protocol/commands';
import { wireText } from '../../lib/protocol/request';
import { explanationOf, meaningOf, valueOf } from '../editor/command-words';
import { geosNodes, fillSelect, receiverName } from '../editor/define-node';
import { say, t } from '../editor/red';
import { COMMAND_PROPERTIES, commandNamed } from './properties';

const MAX_IN_LABEL = 3;

const mnemonicOf = (name: string): string => commandNamed(name)?.mnemonic ?? name;

function groupOf(command: Command): string {
  return t(toggledSentenceType(command) ? 'setting.sentences' : `setting.${command.key}`);
}

function commandSelect(): JQuery {
  const select = $('<select>').attr('aria-label', t('label.commands'));
  for (const group of new Set(COMMANDS.map(groupOf))) {
    const options = COMMANDS.filter((command) => groupOf(command) === group);
    $('<optgroup>')
      .attr('label', group)
      .append(options.map((command) => $('<option>').val(command.mnemonic).text(meaningOf(command))))
      .appendTo(select);
  }
  return select;
}

function addRow(row: JQuery, name: string): void {
  const select = commandSelect();
  const wire = $('<code>');
  const note = $('<small>');
  fillSelect(select, mnemonicOf(name));
  const explain = (): void => {
    const chosen = String(select.val());
    const command = commandNamed(chosen);
    const validationError = COMMAND_PROPERTIES.commands.validationError?.([chosen]);
    wire.text(command ? wireText(command.mnemonic).trim() : '');
    note.text(validationError ? say(validationError) : command ? explanationOf(command) : '');
    note.toggleClass('geos-warning', !!validationError || command?.key === 'protocol');
    select.toggleClass('input-error', !!validationError);
  };
  select.on('change', explain);
  explain();
  row.addClass('geos-command-row').append(select, wire, note);
}

function shortLabel(name: string): string {
  const command = commandNamed(name);
  if (!command) return name;
  return toggledSentenceType(command) ? `${toggledSentenceType(command)} ${valueOf(command)}` : meaningOf(command);
}

function describe(names: string[]): string {
  const shown = names.length > MAX_IN_LABEL ? names.slice(0, MAX_IN_LABEL - 1) : names;
  const words = shown.map(shortLabel).join(', ');
  return shown === names ? words : t('canvas.andMore', { words, more: names.length - shown.length });
}

geosNodes.registerType('geos-command', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-command.svg',
  inputs: 1,
  outputs: 1,
  inputLabel: 'canvas.request',
  outputLabels: ({ receiver }) => [receiverName(receiver) === null ? 'canvas.wireText' : 'canvas.results'],
  searchWords: 'search.command',
  properties: COMMAND_PROPERTIES,
  applies: (name, { receiver }) => name !== 'encodingTip' || receiverName(receiver) === null,
  label({ name, receiver, commands }) {
    const of = receiverName(receiver);
    return name || describe(commands) || (of === null ? t('canvas.encode') : `${of}: ${t('canvas.command')}`);
  },
  prepare({ node, values }) {
    const list = $('#geos-commands');
    list.editableList<{ mnemonic?: string }>({
      addButton: t('editor.addCommand'),
      removable: true,
      sortable: true,
      height: 'auto',
      addItem: (row, _index, { mnemonic }) => addRow(row, mnemonic ?? COMMANDS[0].mnemonic),
    });
    for (const mnemonic of values.commands) list.editableList('addItem', { mnemonic });
    return () => {
      const chosen = [...list.find('select')].map((select) => select.value);
      return { commands: chosen.join() === values.commands.map(mnemonicOf).join() ? node.commands : chosen };
    };
  },
});
