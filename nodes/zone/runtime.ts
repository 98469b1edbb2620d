import type { Runtime } from '../shared/runtime';

export function registerZone(_runtime: Runtime): void {}
