import { checked } from '../util/errors';
import { parseChoices } from '../protocol/request';
import { SIMULATED_FAULTS, type SimulatedFaults } from './faults';
import type { Simulator } from './simulator';

/** Noise damages this share of the sentences: enough to raise the alarm `line-errors`, while fixes still arrive. */
const DAMAGED_SHARE = 0.2;

export function faultsOf({ faults, isPlugged }: Simulator): SimulatedFaults {
  const { status, skyBlocked, corruption, jump, spoof, correctionsLost, forgetsSettings } = faults;
  const antenna = SIMULATED_FAULTS.antenna.find((value) => value === status.antenna) ?? 'ok';
  // `powerCycle` is an event and not a state, so it always reads as false.
  const noise = corruption > 0;
  return {
    antenna,
    skyBlocked,
    unplugged: !isPlugged,
    powerCycle: false,
    forgetsSettings,
    noise,
    jump,
    spoof,
    correctionsLost,
  };
}

/** Starts and ends the faults that `payload` names. An invalid payload throws, and changes nothing. */
export function injectFaults(simulator: Simulator, payload: unknown): void {
  const requested = checked(() => parseChoices(payload, SIMULATED_FAULTS));
  const { antenna, unplugged, powerCycle, noise, ...others } = { ...faultsOf(simulator), ...requested };
  const { faults } = simulator;
  const status = { ...faults.status, antenna };
  Object.assign(faults, others, { status, corruption: noise ? DAMAGED_SHARE : 0 });
  simulator.setPlugged(!unplugged);
  if (powerCycle && simulator.state !== 'off') simulator.powerOn();
}
