// Builds dist/: the bundled JavaScript and the keeper. It is JavaScript itself, so that it runs before any build.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { buildKeepers } from './keeper.js';
import { buildLibrary } from './library.js';
import { licenceNotices } from './licences.js';
import { buildPage } from './page.js';
import { root } from './tools.js';

const dist = join(root, 'dist');
mkdirSync(dist, { recursive: true });
for (const name of readdirSync(dist)) rmSync(join(dist, name), { recursive: true });

const [{ metafile }] = await Promise.all([
  build({
    absWorkingDir: root,
    entryPoints: { client: 'src/cli/main.ts', daemon: 'src/daemon/main.ts' },
    outdir: dist,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    // Less text is parsed sooner. Names stay, for the sake of stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    alias: { 'string-width': './src/build/string-width.js' },
    metafile: true,
    chunkNames: 'chunks/[name]-[hash]',
    // Some of the bundled packages are CommonJS, and ask for Node's modules with require().
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
    // The D-Bus library asks for this only to open a connection itself, and tend hands it one.
    external: ['abstract-socket'],
    logLevel: 'warning',
  }),
  buildLibrary(join(dist, 'library')),
  buildPage(join(dist, 'page')),
  buildKeepers(dist, { release: process.argv.includes('--release') }),
]);
// Without its comments, a bundle does not say what is in it.
writeFileSync(
  join(dist, 'INPUTS.txt'),
  Object.keys(metafile.inputs)
    .map((path) => `// ${path}\n`)
    .join(''),
);
writeFileSync(join(dist, 'LICENSES.txt'), licenceNotices());
