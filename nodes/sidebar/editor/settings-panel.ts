import { type CommandKey, COMMANDS, SWITCHABLE_TYPES } from '../../../lib/protocol/commands';
import { meaningOf } from '../../editor/command-words';
import { say, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { Outcome } from './outcome';
import { button, type Content, statelessPanel, heading, note, notice, type Panel, combinePanels } from './parts';
import type { RemoteReceiver } from './server';
import { SettingRow } from './setting-row';
import { whyUnknown } from './status-panel';

const GROUPS: Record<string, CommandKey[]> = {
  'sidebar.group.solution': ['rate', 'constellations', 'elevationMask', 'datum', 'powerSave'],
  'sidebar.group.line': ['baudRate', 'stopBits', 'nmeaVersion'],
  'setting.sentences': SWITCHABLE_TYPES.map((type) => `sentences.${type}` as const),
};

const ACTIONS: { request: object; name: string; meaning: string }[] = [
  { request: { restart: 'hot' }, name: 'sidebar.action.hot', meaning: 'sidebar.action.hotMeaning' },
  { request: { restart: 'warm' }, name: 'sidebar.action.warm', meaning: 'sidebar.action.warmMeaning' },
  { request: { restart: 'cold' }, name: 'sidebar.action.cold', meaning: 'sidebar.action.coldMeaning' },
  { request: { saveAlmanac: true }, name: 'sidebar.action.save', meaning: 'sidebar.action.saveMeaning' },
];

const NEARLY_FULL = 0.8;

function lineMeter({ lineUse }: Snapshot): Content[] {
  if (lineUse === null) return [];
  const percent = Math.round(lineUse * 100);
  const level = lineUse > 1 ? 'error' : lineUse > NEARLY_FULL ? 'warning' : 'good';
  const text = t('sidebar.lineUse', { percent });
  const meter = $(`<div class="geos-meter geos-${level}" role="meter">`)
    .attr({ 'aria-label': text, 'aria-valuenow': Math.min(100, percent) })
    .append($('<div>').css('width', `${Math.min(100, percent)}%`));
  return [$('<div>').text(text), meter, ...(level === 'good' ? [] : [notice(level, t('sidebar.lineFull'))])];
}

function settingsProblems(snapshot: Snapshot): Content[] {
  const { unsupported, drifted, report } = snapshot;
  const lost = COMMANDS.filter(({ mnemonic }) => drifted.includes(mnemonic));
  return [
    ...lost.map((command) => notice('warning', t('sidebar.drifted', { setting: meaningOf(command) }))),
    ...(unsupported ? [note(say(unsupported))] : report.output ? [] : [whyUnknown(snapshot)]),
    ...lineMeter(snapshot),
  ];
}

export function settingsPanel(receiver: RemoteReceiver): Panel {
  const groups = combinePanels(
    ...Object.entries(GROUPS).flatMap(([title, keys]) => [
      statelessPanel(() => [heading(title)]),
      ...keys.map((key) => new SettingRow(receiver, key)),
    ]),
  );
  const panel = combinePanels(statelessPanel(settingsProblems), groups);
  return {
    element: panel.element,
    show(snapshot) {
      // A replayed log takes no commands, but it may contain an NQUERY that gives the settings.
      groups.element.toggle(!snapshot.unsupported || snapshot.report.output !== null);
      panel.show(snapshot);
    },
  };
}

export function restartPanel(receiver: RemoteReceiver): Panel {
  const outcome = new Outcome(receiver);
  let wake = false;
  const rows = ACTIONS.map(({ request, name, meaning }) => {
    const send = (): void => void outcome.send({ ...request, wake }, element.find('button'));
    return $('<div class="geos-action">').append(button(t(name), send), note(t(meaning)));
  });
  const element: JQuery = $('<div>').append(rows, outcome.element);
  return {
    element,
    show(snapshot) {
      wake = snapshot.report.link === 'asleep';
      outcome.failure.show(snapshot);
    },
  };
}
