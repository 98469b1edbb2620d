import type { Runtime } from '../shared/runtime';

export function registerCorrections(_runtime: Runtime): void {}
