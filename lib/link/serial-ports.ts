import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { loadBinding } from './serial-binding';

export interface PortEntry {
  path: string;
  /** The device behind a stable name, or its maker. */
  detail: string | null;
}

const LIKELY_PORT = /^(tty(USB|ACM|AMA|XRUSB|mxc)|serial|rfcomm|gps|gnss)\d+$|^ttyS[0-3]$/;

const namesIn = (folder: string): Promise<string[]> =>
  readdir(folder).then(
    (names) => names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })),
    () => [],
  );

/** It fails where udevadm is missing, as in containers, and with a broken native module. */
async function listedByBinding(): Promise<PortEntry[]> {
  try {
    const ports = await loadBinding().list();
    return ports.map(({ path, manufacturer }) => ({ path, detail: manufacturer ?? null }));
  } catch {
    return [];
  }
}

/** The machine's serial ports. Names that survive a replug come first. */
export async function listPorts(devices = '/dev'): Promise<PortEntry[]> {
  const byId = join(devices, 'serial', 'by-id');
  const stable = (await namesIn(byId)).map(async (name) => {
    const path = join(byId, name);
    return { path, detail: await realpath(path).catch(() => null) };
  });
  const likely = (await namesIn(devices))
    .filter((name) => LIKELY_PORT.test(name))
    .map((name) => ({ path: join(devices, name), detail: null }));
  // A later entry for the same path adds its detail and keeps the earlier place.
  const entries: PortEntry[] = [...(await Promise.all(stable)), ...likely, ...(await listedByBinding())];
  return [...new Map(entries.map((entry) => [entry.path, entry])).values()];
}
