import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from '../system/errors.ts';

/** The path that an argument means, if it means a file and not a unit's name. A path with a slash need not exist. */
export function fileNamedBy(text: string, cwd: string): string | null {
  const path = resolve(cwd, text);
  return text.includes('/') || (text.includes('.') && attempt(() => statSync(path).isFile())) ? path : null;
}
