// Finds other processes that have a serial port open. This reads Linux's /proc, and finds nothing on other systems.
import { constants, lstatSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate as yieldToFlows, setTimeout as sleep } from 'node:timers/promises';
import type { Text } from '../util/text';
import { Fault } from './link';

/** A program that only inspects the port, as stty does, has closed it again after this time. */
const BRIEF_OPEN_MS = 150;

export interface Holder {
  pid: number;
  program: string;
}

/** Returns `fallback` if the read fails. Processes can exit during a scan, and other users' entries are unreadable. */
function orElse<Result>(fallback: Result, read: () => Result): Result {
  try {
    return read();
  } catch {
    return fallback;
  }
}

const textIn = (path: string): string => orElse('', () => readFileSync(path, 'utf8'));
const namesIn = (folder: string): string[] => orElse([], () => readdirSync(folder));
const pathOfDescriptor = (pid: number, fd: string): string => orElse('', () => readlinkSync(`/proc/${pid}/fd/${fd}`));

function holderWith(pid: number): Holder | null {
  const program = textIn(`/proc/${pid}/comm`).trim();
  return program === '' ? null : { pid, program };
}

/**
 * A process that only writes, such as a feeder of corrections, takes no bytes from us and is ignored. The permissions
 * of a descriptor's link in /proc show how it was opened.
 */
function isForReading(pid: number, fd: string): boolean {
  return orElse(false, () => (lstatSync(`/proc/${pid}/fd/${fd}`).mode & constants.S_IRUSR) !== 0);
}

function isReader(pid: number, device: string): boolean {
  const files = namesIn(`/proc/${pid}/fd`).map((fd) => ({ fd, path: pathOfDescriptor(pid, fd) }));
  const holdsDevice = ({ fd, path }: (typeof files)[number]): boolean => path === device && isForReading(pid, fd);
  if (!files.some(holdsDevice)) return false;
  if (!device.startsWith('/dev/pts/')) return true;
  // The creator of a pseudo-terminal, such as socat, keeps both ends open without reading ours, and its children
  // inherit those descriptors. Neither counts as a reader.
  const parent = Number(/^PPid:\s*(\d+)/m.exec(textIn(`/proc/${pid}/status`))?.[1]);
  const own = files.filter(({ fd, path }) => pathOfDescriptor(parent, fd) !== path);
  return own.some(holdsDevice) && !own.some(({ path }) => basename(path) === 'ptmx');
}

/** Finds another process that reads the device. gpsd and ser2net take no lock, so this is the only way to find them. */
export async function findReader(device: string): Promise<Holder | null> {
  for (const pid of namesIn('/proc').map(Number)) {
    if (Number.isNaN(pid) || pid === process.pid) continue;
    if (isReader(pid, device)) {
      await sleep(BRIEF_OPEN_MS);
      if (isReader(pid, device)) return holderWith(pid);
    }
    // The reads are synchronous, so the event loop gets a turn after each process.
    await yieldToFlows();
  }
  return null;
}

/** Finds the holder of the `flock` that serialport takes. Unlike open files, locks are visible for all users. */
export function findLocker(device: string): Holder | null {
  const file = orElse(null, () => statSync(device));
  if (!file) return null;
  // /proc/locks names a file as major:minor:inode. The masks unpack Linux's encoding of the device number.
  const [major, minor] = [(file.dev >> 8) & 0xfff, (file.dev & 0xff) | ((file.dev >>> 12) & 0xfff00)];
  const id = `${[major, minor].map((part) => part.toString(16).padStart(2, '0')).join(':')}:${file.ino}`;
  const lock = new RegExp(`^\\d+: FLOCK .* (\\d+) ${id} `, 'm').exec(textIn('/proc/locks'));
  return lock && holderWith(Number(lock[1]));
}

/** Guesses the owner of a port that is known to be busy, from its lock file or else from command lines. */
export function guessHolder(device: string, path: string): Holder | null {
  const namesPort = (pid: number): boolean =>
    textIn(`/proc/${pid}/cmdline`)
      .split('\0')
      .some((word) => word === device || word === path);
  const locker = holderWith(Number(textIn(`/var/lock/LCK..${basename(device)}`)));
  return locker ?? holderWith(namesIn('/proc').map(Number).findLast(namesPort) ?? NaN);
}

export function busyFault(holder: Holder | null): Fault {
  const textOf = (): Text => {
    if (holder === null) return { key: 'holder.unknown' };
    if (holder.pid === process.pid) return { key: 'holder.self' };
    return { key: holder.program === 'gpsd' ? 'holder.gpsd' : 'holder.named', values: { ...holder } };
  };
  return new Fault('busy', { holder: textOf() });
}
