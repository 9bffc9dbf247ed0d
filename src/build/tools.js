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
  const places = program.includes('/')
    ? [program]
    : (process.env.PATH ?? '').split(':').map((path) => join(path, program));
  if (places.some((place) => existsSync(place))) return;
  const advice =
    program === compiler
      ? `Building tend needs a C compiler, and "${program}" was not found. Install gcc and libc's headers (Debian: apt install gcc libc6-dev; Alpine: apk add gcc musl-dev linux-headers), or name a compiler in CC.`
      : `The tests need ${program}, which was not found on PATH. Install it and try again.`;
  console.error(advice);
  process.exit(1);
}
