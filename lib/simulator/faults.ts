/** Lists the faults that a user can inject, and the values of each. The first value means no fault. */
export const SIMULATED_FAULTS = {
  antenna: ['ok', 'disconnected', 'overloaded'],
  skyBlocked: [false, true],
  unplugged: [false, true],
  powerCycle: [false, true],
  forgetsSettings: [false, true],
  noise: [false, true],
  jump: [false, true],
  spoof: [false, true],
  correctionsLost: [false, true],
} as const;

export type SimulatedFaults = {
  -readonly [Key in keyof typeof SIMULATED_FAULTS]: (typeof SIMULATED_FAULTS)[Key][number];
};
