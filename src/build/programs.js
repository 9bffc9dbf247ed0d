import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './tools.js';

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
  metafile: true,
  logLevel: 'warning',
};

/**
 * Bundles the client and the daemon.
 * @param {string} dist
 */
export async function buildPrograms(dist) {
  const results = await Promise.all([buildClient(dist), buildDaemon(dist)]);
  // Without its comments, a bundle does not say what is in it.
  const inputs = new Set(results.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
  writeFileSync(join(dist, 'INPUTS.txt'), [...inputs].map((path) => `// ${path}\n`).join(''));
}

/** @param {string} outdir */
function buildClient(outdir) {
  const lazy = Object.entries(lazyPackages).map(([name, out]) => ({ in: name, out }));
  return build({
    ...common,
    entryPoints: [{ in: 'src/cli/main.ts', out: 'client' }, ...lazy],
    outdir,
    splitting: true,
    format: 'esm',
    chunkNames: 'chunks/[name]-[hash]',
    // Some of the bundled packages are CommonJS, and ask for Node's modules with require().
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
    // The D-Bus library asks for this only to open a connection itself, and tend hands it one.
    external: ['abstract-socket'],
  });
}

/**
 * One CommonJS file is the form that Node starts soonest.
 * @param {string} dist
 */
function buildDaemon(dist) {
  return build({
    ...common,
    entryPoints: ['src/daemon/main.ts'],
    outfile: join(dist, 'daemon.cjs'),
    format: 'cjs',
    define: { 'import.meta.url': '__url' },
    banner: { js: "'use strict'; const __url = require('node:url').pathToFileURL(__filename).href;" },
    plugins: [{ name: 'lazy', setup: (plugin) => plugin.onResolve({ filter: /./ }, resolveLazily) }],
  });
}

/**
 * A verb that runs in the client imports its heavy parts as it runs, so the daemon can leave those out.
 * @param {import('esbuild').OnResolveArgs} request
 */
function resolveLazily({ kind, path, importer }) {
  if (kind !== 'dynamic-import') return undefined;
  if (path in lazyPackages) return { path: `./${lazyPackages[path]}.js`, external: true };
  return importer.startsWith(join(root, 'src/cli/verbs/')) ? { path, external: true } : undefined;
}
