import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The files under `root`, sorted, with forward slashes on every system. Hidden entries and
 * `node_modules` are passed over, and a folder that does not exist is empty.
 */
export function walkFolder(root: string, onFolder?: (folder: string) => void): string[] {
  const files: string[] = [];
  const visit = (folder: string, prefix: string, ancestors: readonly string[]): void => {
    const real = orIfMissing(() => realpathSync(folder), undefined);
    if (!real || ancestors.includes(real)) return; // A link may lead back up.
    onFolder?.(folder);
    const entries = orIfMissing<Dirent[]>(() => readdirSync(folder, { withFileTypes: true }), []);
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (target?.isDirectory()) visit(path, `${prefix}${entry.name}/`, [...ancestors, real]);
      else if (target?.isFile()) files.push(prefix + entry.name);
    }
  };
  visit(root, '', []);
  return files.sort();
}

function orIfMissing<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return fallback;
    throw error;
  }
}
