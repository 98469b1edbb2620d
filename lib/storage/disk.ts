// Writes files so that a power cut leaves the old content or the new. The packages write-file-atomic 7.0 and atomically
// 2.1 do not fit: on a nearly full disk, both take a short write for success, and replace the good file with it.
import { type FileHandle, open, rename, rm } from 'node:fs/promises';

async function withFile(path: string, flags: string, use: (file: FileHandle) => Promise<void>): Promise<void> {
  const file = await open(path, flags);
  try {
    await use(file);
  } finally {
    await file.close();
  }
}

/** Keeps the first `offset` bytes of a file, and replaces the rest. */
export async function writeFrom(path: string, offset: number, text: string): Promise<void> {
  // Windows cannot truncate a file that is open for appending.
  await withFile(path, offset === 0 ? 'w' : 'r+', (file) => file.truncate(offset));
  await withFile(path, 'a', async (file) => {
    await file.writeFile(text);
    await file.sync();
  });
}

/** The new content is certain to outlast a power cut once `syncFolder` has finished too. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const temporary = `${path}.tmp`;
  try {
    await writeFrom(temporary, 0, text);
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
}

/** Windows and some network file systems cannot sync a folder, so a failure is ignored. */
export function syncFolder(path: string): Promise<void> {
  return withFile(path, 'r', (folder) => folder.sync()).catch(() => undefined);
}

export function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}
