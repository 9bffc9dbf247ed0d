import { readdirSync, symlinkSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { compiler, hasProgram, requireProgram, root } from './tools.js';

const sources = join(root, 'src/keeper');
const standardFlags = ['-std=gnu11', '-D_GNU_SOURCE', '-O2', '-Wall', '-Wextra', '-Wshadow', '-Wconversion'];

/** As `uname -m` names them. */
const releasedMachines = ['x86_64', 'aarch64'];

/**
 * Writes `keeper-MACHINE` for this machine, and for a release also for those that Debian's cross compilers are here for.
 * The link `keeper` is the launcher's first choice. npm leaves links out of a package, so there it picks by machine.
 * @param {string} dist
 * @param {{ release: boolean }} options
 */
export async function buildKeepers(dist, { release }) {
  const flags = process.env.CFLAGS?.split(' ').filter(Boolean);
  const others = release ? releasedMachines.filter((name) => name !== machine()) : [];
  await Promise.all([
    compileKeeper(join(dist, `keeper-${machine()}`), flags),
    ...others.map(async (name) => {
      const cc = `${name}-linux-gnu-gcc`;
      if (hasProgram(cc)) await compileKeeper(join(dist, `keeper-${name}`), [], cc);
      else console.error(`This package will not run on ${name}, because ${cc} is not installed.`);
    }),
  ]);
  symlinkSync(`keeper-${machine()}`, join(dist, 'keeper'));
}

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
