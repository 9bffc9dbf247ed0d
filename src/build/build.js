// Builds dist/: the bundled JavaScript and the keeper. It is JavaScript itself, so that it runs before any build.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildKeepers } from './keeper.js';
import { buildLibrary } from './library.js';
import { licenceNotices } from './licences.js';
import { buildPage } from './page.js';
import { buildPrograms } from './programs.js';
import { root } from './tools.js';

const dist = join(root, 'dist');
mkdirSync(dist, { recursive: true });
for (const name of readdirSync(dist)) rmSync(join(dist, name), { recursive: true });

await Promise.all([
  buildPrograms(dist),
  buildLibrary(join(dist, 'library')),
  buildPage(join(dist, 'page')),
  buildKeepers(dist, { release: process.argv.includes('--release') }),
]);
writeFileSync(join(dist, 'LICENSES.txt'), licenceNotices());
