import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root, runOrExit } from './tools.js';

/**
 * What the daemon loads only when it is needed, and from which file. The names do not change with their contents, so
 * a daemon still finds them when a later release has been installed over its own.
 * @type {Record<string, string>}
 */
const lazyPackages = { execa: 'lazy/execa', pino: 'lazy/pino', '@homebridge/dbus-native': 'lazy/dbus' };

/** @satisfies {import('esbuild').BuildOptions} */
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // Less text is parsed sooner. Names stay, for the sake of stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  alias: { 'string-width': './src/build/string-width.js' },
  // The D-Bus library asks for this only to open a connection itself, and tend hands it one.
  external: ['abstract-socket'],
  metafile: true,
  logLevel: 'warning',
};

/**
 * Bundles the client and the daemon.
 * @param {string} dist
 */
export async function buildPrograms(dist) {
  const program = join(dist, 'daemon-program.js');
  const results = await Promise.all([buildClient(dist), buildDaemonFiles(dist), buildDaemonProgram(program)]);
  await cacheBytecode(program);
  // Without its comments, a bundle does not say what is in it.
  const inputs = new Set(results.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
  writeFileSync(join(dist, 'INPUTS.txt'), [...inputs].map((path) => `// ${path}\n`).join(''));
}

/** @param {string} outdir */
function buildClient(outdir) {
  return build({
    ...common,
    entryPoints: [{ in: 'src/cli/main.ts', out: 'client' }],
    outdir,
    splitting: true,
    format: 'esm',
    chunkNames: 'chunks/[name]-[hash]',
    // Some of the bundled packages are CommonJS, and ask for Node's modules with require().
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
  });
}

/**
 * The daemon's entry and its lazy packages. CommonJS is the form that Node starts soonest.
 * @param {string} outdir
 */
function buildDaemonFiles(outdir) {
  const lazy = Object.entries(lazyPackages).map(([name, out]) => ({ in: name, out }));
  return build({
    ...common,
    entryPoints: [{ in: 'src/daemon/start.ts', out: 'daemon' }, ...lazy],
    outdir,
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    define: { 'import.meta.url': '__url' },
    banner: { js: "'use strict'; const __url = require('node:url').pathToFileURL(__filename).href;" },
  });
}

/**
 * A script whose value is the function that src/daemon/start.ts calls.
 * @param {string} outfile
 */
function buildDaemonProgram(outfile) {
  return build({
    ...common,
    entryPoints: ['src/daemon/main.ts'],
    outfile,
    format: 'cjs',
    // Node gives such a script no import(), so each becomes a require().
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__url' },
    banner: { js: "(function (require, __url) { 'use strict';" },
    footer: { js: '})' },
    plugins: [{ name: 'lazy', setup: (plugin) => plugin.onResolve({ filter: /./ }, resolveLazily) }],
  });
}

/**
 * This runs in a process of its own, which has the V8 flag that bin/tend gives the daemon.
 * @param {string} program
 */
async function cacheBytecode(program) {
  const contents = "import { writeCache } from './src/daemon/code-cache.ts'; writeCache(process.argv[1]);";
  const { outputFiles } = await build({ ...common, stdin: { contents, resolveDir: root }, write: false });
  runOrExit(process.execPath, '--no-memory-reducer', '--eval', outputFiles.map(({ text }) => text).join(''), program);
}

/**
 * A verb that runs in the client imports its heavy parts as it runs, so the daemon can leave those out.
 * @param {import('esbuild').OnResolveArgs} request
 */
function resolveLazily({ kind, path, importer }) {
  if (kind !== 'dynamic-import') return undefined;
  if (path in lazyPackages) return { path: `./${lazyPackages[path]}.cjs`, external: true };
  return importer.startsWith(join(root, 'src/cli/verbs/')) ? { path, external: true } : undefined;
}
