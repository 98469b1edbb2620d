import { type Command, COMMANDS, switchedType } from '../../lib/protocol/commands';
import { wireText } from '../../lib/protocol/request';
import { meaningOf, valueOf } from '../editor/command-words';
import { defineNode, fillSelect, receiverName } from '../editor/define-node';
import { t } from '../editor/red';
import { COMMAND_PROPERTIES } from './properties';

const find = (mnemonic: unknown): Command | undefined => COMMANDS.find((command) => command.mnemonic === mnemonic);

function groupOf(command: Command): string {
  return t(switchedType(command) ? 'setting.sentences' : `setting.${command.key}`);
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

function addRow(row: JQuery, mnemonic: string): void {
  const select = commandSelect();
  const wire = $('<code>');
  fillSelect(select, mnemonic);
  select
    .on('change', () => wire.text(find(select.val()) ? wireText(String(select.val())).trim() : ''))
    .trigger('change');
  row.addClass('geos-command-row').append(select, wire);
}

function describe(commands: string[]): string {
  const only = commands.length === 1 ? find(commands[0]) : undefined;
  if (only) return switchedType(only) ? `${switchedType(only)} ${valueOf(only)}` : meaningOf(only);
  return commands.length > 3 ? `${commands.slice(0, 3).join(', ')}…` : commands.join(', ');
}

defineNode({
  type: 'geos-command',
  properties: COMMAND_PROPERTIES,
  palette: {
    icon: 'geos-command.svg',
    inputs: 1,
    inputLabel: 'canvas.request',
    outputLabels: ({ receiver }) => [receiverName(receiver) === null ? 'canvas.wireText' : 'canvas.results'],
  },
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
      return { commands: chosen.join() === values.commands.join() ? node.commands : chosen };
    };
  },
});
