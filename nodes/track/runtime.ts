import type { Runtime } from '../shared/runtime';

export function registerTrack(_runtime: Runtime): void {}
