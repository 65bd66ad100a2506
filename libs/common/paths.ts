import { isAbsolute, relative } from 'node:path';

/** On Windows, whatever the case and the kind of slash. A folder is within itself. */
export function isWithin(path: string, folder: string): boolean {
  const inner = relative(folder, path);
  return !/^\.\.([/\\]|$)/.test(inner) && !isAbsolute(inner);
}

/** Relative to the working directory, if inside it. */
export function shortPath(file: string): string {
  const cwd = process.cwd();
  return (isWithin(file, cwd) && relative(cwd, file)) || file;
}
