import { chmodSync, cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageDirectory } from '../../src/system/installation.ts';

export const NOBODY = { uid: 65534, gid: 65534 };

/** The options that run a process without privileges, whoever runs the tests. */
export const unprivileged = process.getuid() === 0 ? NOBODY : {};

/** A built tend that every user can run, wherever the checkout is. Returns its `bin`. */
export function publicCopy(t) {
  const directory = mkdtempSync(join(tmpdir(), 'tend-copy-'));
  t.after(() => rmSync(directory, { recursive: true }));
  chmodSync(directory, 0o755);
  for (const name of ['bin', 'dist', 'package.json'])
    cpSync(join(packageDirectory, name), join(directory, name), { recursive: true, verbatimSymlinks: true });
  return join(directory, 'bin');
}
