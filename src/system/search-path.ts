import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from './errors.ts';
import { listDirectory } from './glob.ts';

/** The files in these directories, in the order of their names. Of several with one name, the first that counts wins. */
export function layeredFiles(
  directories: readonly string[],
  counts: (name: string, path: string) => boolean,
): [name: string, path: string][] {
  const files = new Map<string, string>();
  for (const directory of directories) {
    for (const name of listDirectory(directory)) {
      const path = resolve(directory, name);
      if (!files.has(name) && counts(name, path)) files.set(name, path);
    }
  }
  return [...files].sort(([a], [b]) => (a < b ? -1 : 1));
}

export function isProgram(path: string): boolean {
  return attempt(() => (accessSync(path, constants.X_OK), statSync(path).isFile())) ?? false;
}
