import { SIMULATED_FAULTS, type SimulatedFaults } from '../../../lib/simulator/faults';
import { t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { FailureNotice } from './failure-notice';
import { button, icon, note, notice, type Panel } from './parts';
import { reasonOf, type RemoteReceiver } from './server';

interface FaultButton {
  name: string;
  icon: string;
  key: keyof SimulatedFaults;
  on: string | boolean;
}

const BUTTONS: FaultButton[] = [
  { name: 'sidebar.fault.cut', icon: 'scissors', key: 'antenna', on: 'disconnected' },
  { name: 'sidebar.fault.short', icon: 'bolt', key: 'antenna', on: 'overloaded' },
  { name: 'sidebar.fault.sky', icon: 'cloud', key: 'skyBlocked', on: true },
  { name: 'sidebar.fault.unplug', icon: 'plug', key: 'unplugged', on: true },
  { name: 'sidebar.fault.noise', icon: 'random', key: 'noise', on: true },
  { name: 'sidebar.fault.jump', icon: 'share', key: 'jump', on: true },
  { name: 'sidebar.fault.spoof', icon: 'user-secret', key: 'spoof', on: true },
  { name: 'sidebar.fault.corrections', icon: 'chain-broken', key: 'correctionsLost', on: true },
  { name: 'sidebar.fault.forget', icon: 'eraser', key: 'forgetsSettings', on: true },
  { name: 'sidebar.fault.power', icon: 'power-off', key: 'powerCycle', on: true },
];

/** Shows a button for each of the simulator's faults, which stays pressed while the fault is active. */
export class SimulatorPanel implements Panel {
  readonly element = $('<div>');
  private readonly failure = new FailureNotice();
  private readonly buttons = BUTTONS.map((fault) =>
    button(t(fault.name), () => this.press(fault)).prepend(icon(fault.icon)),
  );
  private readonly needsRtk = notice('warning', t('sidebar.fault.needsRtk')).hide();
  private faults: SimulatedFaults | null = null;

  constructor(private readonly receiver: RemoteReceiver) {
    this.element.append(
      $('<div class="geos-faults">').append(this.buttons),
      this.failure.element,
      $('<div class="geos-outcome">').append(this.needsRtk),
      note(t('sidebar.fault.hint')),
    );
  }

  show(snapshot: Snapshot): void {
    const { simulatedFaults, report } = snapshot;
    this.failure.show(snapshot);
    this.needsRtk.toggle(simulatedFaults?.correctionsLost === true && report.model !== 'GeoS-5 RTK');
    this.showFaults(simulatedFaults);
  }

  private showFaults(simulatedFaults: SimulatedFaults | null): void {
    this.faults = simulatedFaults;
    BUTTONS.forEach(({ key, on }, at) => this.buttons[at].attr('aria-pressed', String(simulatedFaults?.[key] === on)));
  }

  private press({ key, on }: FaultButton): void {
    this.failure.clear();
    this.receiver.simulate({ [key]: this.faults?.[key] === on ? SIMULATED_FAULTS[key][0] : on }).then(
      (simulatedFaults) => this.showFaults(simulatedFaults),
      (failure: unknown) => this.failure.set(reasonOf(failure, 'geos.write')),
    );
  }
}
