import { build } from 'esbuild';
import { root } from './tools.js';

/**
 * Bundles what the inspector serves to a browser.
 * @param {string} outdir
 */
export async function buildPage(outdir) {
  await build({
    absWorkingDir: root,
    entryPoints: ['inspector.tsx', 'bridge.ts', 'style.css'].map((name) => `src/inspector/page/${name}`),
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
  });
}
