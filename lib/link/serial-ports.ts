import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { loadBinding } from './serial-binding';

export interface PortEntry {
  path: string;
  /** The device that a /dev/serial/by-id name points to, or the manufacturer. */
  detail: string | null;
}

/**
 * Linux's usual names for serial ports. Only ttyS0 to ttyS3 count, because Linux may list many more with no hardware.
 */
const LIKELY_PORT = /^(tty(USB|ACM|AMA|XRUSB|mxc)|serial|rfcomm|gps|gnss)\d+$|^ttyS[0-3]$/;

const namesIn = (folder: string): Promise<string[]> =>
  readdir(folder).then(
    (names) => names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })),
    () => [],
  );

/**
 * Returns serialport's own list. It is empty if the native module is broken, or udevadm is missing as in containers.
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
export async function listPorts(devFolder = '/dev'): Promise<PortEntry[]> {
  const byId = join(devFolder, 'serial', 'by-id');
  const stable = (await namesIn(byId)).map(async (name) => {
    const path = join(byId, name);
    return { path, detail: await realpath(path).catch(() => null) };
  });
  const likely = (await namesIn(devFolder))
    .filter((name) => LIKELY_PORT.test(name))
    .map((name) => ({ path: join(devFolder, name), detail: null }));
  // A later entry for the same path replaces the detail, and keeps the earlier position in the list.
  const entries: PortEntry[] = [...(await Promise.all(stable)), ...likely, ...(await listedByBinding())];
  return [...new Map(entries.map((entry) => [entry.path, entry])).values()];
}
