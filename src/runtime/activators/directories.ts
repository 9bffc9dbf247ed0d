import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { prepareDirectory } from '../../system/guarded-paths.ts';

/** DirectoryMode= applies to every directory that has to be made, and to none that is there. */
export function makeWithParents(path: string, mode: number): void {
  if (!existsSync(dirname(path))) makeWithParents(dirname(path), mode);
  prepareDirectory(path, mode, null);
}
