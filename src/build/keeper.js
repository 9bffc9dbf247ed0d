import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { compiler, requireProgram, root } from './tools.js';

const sources = join(root, 'src/keeper');
const standardFlags = ['-std=gnu11', '-D_GNU_SOURCE', '-O2', '-Wall', '-Wextra', '-Wshadow', '-Wconversion'];

/**
 * Links statically if libc allows: the keeper then starts sooner, and runs in any image.
 * @param {string} output
 * @param {string[]} flags
 */
export async function compileKeeper(output, flags = [], cc = compiler) {
  requireProgram(cc);
  const files = readdirSync(sources).filter((name) => name.endsWith('.c'));
  /** @param {string[]} linking */
  const compile = (linking) =>
    execa(cc, [...standardFlags, ...flags, ...linking, '-o', output, ...files], { cwd: sources, reject: false });

  const isSanitized = flags.some((flag) => flag.startsWith('-fsanitize'));
  const linkedStatically = isSanitized ? undefined : await compile(['-static', '-s']);
  const { failed, stderr } = linkedStatically && !linkedStatically.failed ? linkedStatically : await compile([]);
  if (stderr) console.error(stderr);
  if (!failed) return;
  console.error("The keeper could not be compiled. If a header is missing above, install libc's and Linux's headers.");
  process.exit(1);
}
