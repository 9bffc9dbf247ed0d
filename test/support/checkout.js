import { chmodSync, cpSync, existsSync, mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../../src/build/tools.js';

const sources = ['package.json', 'package-lock.json', 'tsconfig.json', '.gitignore', 'bin', 'docs', 'machines', 'src'];

/** A temporary directory that services of other users can reach too. The caller removes it. */
export function scratchDirectory() {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'tend-')));
  chmodSync(directory, 0o755);
  return directory;
}

/** Copies what a build needs, for a test that must not rebuild the dist/ that other tests are running. */
export function copyCheckout(destination, ...more) {
  for (const name of [...sources, ...more].filter((path) => existsSync(join(root, path)))) {
    cpSync(join(root, name), join(destination, name), { recursive: true });
  }
  return destination;
}
