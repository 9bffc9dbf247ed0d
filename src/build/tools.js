import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const compiler = process.env.CC || 'cc';

/**
 * Ends the process with advice if a program is not installed.
 * @param {string} program
 */
export function requireProgram(program) {
  if (hasProgram(program)) return;
  const advice =
    program === compiler
      ? `Building tend needs a C compiler, and "${program}" was not found. Install gcc and libc's headers (Debian: apt install gcc libc6-dev; Alpine: apk add gcc musl-dev linux-headers), or name a compiler in CC.`
      : `The tests need ${program}, which was not found on PATH. Install it and try again.`;
  console.error(advice);
  process.exit(1);
}

/** @param {string} program */
export function hasProgram(program) {
  const places = program.includes('/')
    ? [program]
    : (process.env.PATH ?? '').split(':').map((path) => join(path, program));
  return places.some((place) => existsSync(place));
}

/**
 * Its output goes to standard error, because callers of `npm pack` read the tarball's name from standard output.
 * @param {string} program
 * @param {string[]} args
 */
export function runOrExit(program, ...args) {
  const { status } = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
