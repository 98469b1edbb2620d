import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { loadBinding } from './serial-binding';

export interface PortEntry {
  path: string;
  /** This is the device that a stable name points to, or the manufacturer. */
  detail: string | null;
}

const LIKELY_PORT = /^(tty(USB|ACM|AMA|XRUSB|mxc)|serial|rfcomm|gps|gnss)\d+$|^ttyS[0-3]$/;

const namesIn = (folder: string): Promise<string[]> =>
  readdir(folder).then(
    (names) => names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })),
    () => [],
  );

/**
 * Returns serialport's own list, or nothing if udevadm is missing, as in containers, or the native module is broken.
 */
async function listedByBinding(): Promise<PortEntry[]> {
  try {
    const ports = await loadBinding().list();
    return ports.map(({ path, manufacturer }) => ({ path, detail: manufacturer ?? null }));
  } catch {
    return [];
  }
}

/** Lists the machine's serial ports. Names that survive a replug come first. */
export async function listPorts(devices = '/dev'): Promise<PortEntry[]> {
  const byId = join(devices, 'serial', 'by-id');
  const stable = (await namesIn(byId)).map(async (name) => {
    const path = join(byId, name);
    return { path, detail: await realpath(path).catch(() => null) };
  });
  const likely = (await namesIn(devices))
    .filter((name) => LIKELY_PORT.test(name))
    .map((name) => ({ path: join(devices, name), detail: null }));
  // A later entry for the same path replaces the detail, and keeps the earlier position in the list.
  const entries: PortEntry[] = [...(await Promise.all(stable)), ...likely, ...(await listedByBinding())];
  return [...new Map(entries.map((entry) => [entry.path, entry])).values()];
}
