import {
  changesLine,
  type Command,
  type CommandKey,
  COMMANDS,
  toggledSentenceType,
  typesSharingSwitch,
} from '../../../lib/protocol/commands';
import { POSITION_TYPES } from '../../../lib/protocol/sentences/nquery';
import { explanationOf, subjectOf, valueOf } from '../../editor/command-words';
import { named, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { Outcome } from './outcome';
import { button, note, notice, type Panel, redraw } from './parts';
import type { RemoteReceiver } from './server';

/** The sent value is shown for this long, because a snapshot that was already in transit still has the old one. */
const SETTLING_MS = 1500;

/** Checks whether the sidebar may offer to send commands to this receiver. */
export function isCommandable(receiver: RemoteReceiver, { unsupported, isInUse }: Snapshot): boolean {
  return receiver.mayWrite && isInUse && unsupported === null;
}

const POSITION_SWITCHES = COMMANDS.filter((command) =>
  POSITION_TYPES.some((type) => type === toggledSentenceType(command)),
).map(({ key }) => key);

/** Checks whether a command turns off the last sentence that holds a position. */
async function endsPositions({ key, value }: Command, receiver: RemoteReceiver): Promise<boolean> {
  if (value || !POSITION_SWITCHES.includes(key)) return false;
  // The snapshot on display may be from before another sentence was turned off.
  const settings = (await receiver.snapshot().catch(() => null))?.settings ?? {};
  return POSITION_SWITCHES.every((other) => other === key || settings[other] === false);
}

/** Shows one setting as a list that changes it, and warns if a kept setting will undo the change. */
export class SettingRow implements Panel {
  readonly element = $('<div class="geos-setting">');
  private readonly choices: Command[];
  private readonly select = $('<select>').on('change', () => void this.onChosen());
  private readonly value = $('<div>');
  private readonly keptNote = $('<div>');
  private readonly outcome: Outcome;
  private readonly question = $('<div class="geos-outcome" role="alert">');
  private isAsleep = false;
  private lastSent: { command: Command; at: number } | null = null;

  constructor(
    private readonly receiver: RemoteReceiver,
    private readonly key: CommandKey,
  ) {
    this.choices = COMMANDS.filter((command) => command.key === key);
    this.outcome = new Outcome(receiver);
    const id = `geos-sidebar-${key.replace('.', '-')}`;
    this.select.attr('id', id).append(
      $('<option value="" disabled hidden>').text(t('sidebar.notReported')),
      this.choices.map((command) => $('<option>').val(String(command.value)).text(valueOf(command))),
    );
    const label = $('<label>', { for: id, title: explanationOf(this.choices[0]) }).text(subjectOf(this.choices[0]));
    this.element.append(label, this.value, this.question, this.outcome.element, this.keptNote);
  }

  show(snapshot: Snapshot): void {
    const [first] = this.choices;
    this.isAsleep = snapshot.report.link === 'asleep';
    this.outcome.failure.show(snapshot);
    // The baud rate and stop bits of a serial server can be neither read nor changed from here.
    this.element.toggle(!changesLine(first) || snapshot.baudRate !== null);
    const current = this.currentValue(snapshot);
    if (!isCommandable(this.receiver, snapshot)) {
      this.select.detach();
      this.value.text(current ? this.formatValue(current, snapshot) : t('sidebar.notReported'));
    } else if (!this.outcome.isWaiting) {
      if (this.select.parent().length === 0) this.value.empty().append(this.select);
      this.choices.forEach((command, at) => {
        const [option, text] = [this.select.children().eq(at + 1), this.formatValue(command, snapshot)];
        if (option.text() !== text) option.text(text);
      });
      // Setting the same value again would remove the highlight from an open list.
      const value = String(current?.value ?? '');
      if (this.select.prop('value') !== value) this.select.prop('value', value);
    }
    redraw(this.keptNote, this.keptSettingNotes(current, snapshot));
  }

  private currentValue({ settings }: Snapshot): Command | undefined {
    const { lastSent } = this;
    if (lastSent && performance.now() - lastSent.at < SETTLING_MS) return lastSent.command;
    return this.choices.find(({ value }) => value === settings[this.key]);
  }

  /** Returns the label of a value. For a sentence that is switched on, the label is its schedule. */
  private formatValue(command: Command, { report }: Snapshot): string {
    const type = command.value === true ? toggledSentenceType(command) : undefined;
    const schedules = type ? typesSharingSwitch(type).map((each) => report.output?.sentences[each]) : [];
    const schedule = schedules.find((each) => each && each !== 'off');
    return schedule ? named('value', schedule) : valueOf(command);
  }

  private keptSettingNotes(current: Command | undefined, { kept }: Snapshot): JQuery[] {
    const wanted = this.choices.find(({ value }) => value === kept[this.key]);
    if (!wanted) return [];
    const values = { value: valueOf(wanted) };
    return [
      current && current !== wanted
        ? notice('warning', t('sidebar.keptUndoes', values))
        : note(t('sidebar.kept', values)),
    ];
  }

  private async onChosen(): Promise<void> {
    const command = this.choices.find(({ value }) => String(value) === this.select.val());
    this.question.empty();
    if (!command) return;
    if (!(await endsPositions(command, this.receiver))) return this.change(command);
    const turnOff = button(t('sidebar.turnOff'), () => void this.change(command));
    const keepOn = button(t('sidebar.keepOn'), () => this.question.empty());
    this.question.append(notice('warning', t('sidebar.lastPositionSentence')), turnOff, ' ', keepOn);
  }

  private async change(command: Command): Promise<void> {
    this.question.empty();
    const type = toggledSentenceType(command);
    const request = type ? { sentences: { [type]: command.value } } : { [command.key]: command.value };
    const wake = this.isAsleep && command.key !== 'powerSave';
    if (await this.outcome.send({ ...request, wake }, this.select)) this.lastSent = { command, at: performance.now() };
  }
}
