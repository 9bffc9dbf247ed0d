import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This module is two levels down in the source, and one or two in the bundle. */
function findPackage(directory: string): string {
  return existsSync(join(directory, 'package.json')) || directory === '/' ? directory : findPackage(dirname(directory));
}

export const packageDirectory = findPackage(dirname(fileURLToPath(import.meta.url)));
export const launcherPath = join(packageDirectory, 'bin/tend');
