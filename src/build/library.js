import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './tools.js';

/**
 * Unlike the programs, the library leaves its packages out, so that its machines are of the importer's own XState.
 * @param {string} directory
 */
export async function buildLibrary(directory) {
  mkdirSync(directory);
  copyFileSync(join(root, 'src/library/api.d.ts'), join(directory, 'index.d.ts'));
  copyFileSync(join(root, 'src/library/machines-api.d.ts'), join(directory, 'machines.d.ts'));
  await build({
    absWorkingDir: root,
    entryPoints: { index: 'src/library/index.ts', machines: 'src/library/machines.ts' },
    outdir: directory,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    logLevel: 'warning',
  });
}
