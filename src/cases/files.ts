import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt, UserError } from '../system/errors.ts';
import { listDirectory } from '../system/glob.ts';
import { parseCases, type CaseFile } from './format.ts';
import { decodeText } from '../system/text-file.ts';

/** Reads these files, and the `.cases` files in these directories. The keys are their absolute paths. */
export function readCaseFiles(names: readonly string[], cwd: string): Map<string, CaseFile> {
  const files = names.flatMap((name) => {
    const stats = attempt(() => statSync(resolve(cwd, name)));
    if (!stats) throw new UserError(`${name}: there is no such file or directory.`);
    if (!stats.isDirectory()) return [name];
    const found = listDirectory(resolve(cwd, name)).filter((entry) => entry.endsWith('.cases'));
    if (found.length === 0) throw new UserError(`${name} has no .cases file. \`tend testgen\` writes them.`);
    return found.sort().map((entry) => join(name, entry));
  });
  return new Map(
    files.map((file) => [resolve(cwd, file), parseCases(decodeText(readFileSync(resolve(cwd, file))), file)]),
  );
}
