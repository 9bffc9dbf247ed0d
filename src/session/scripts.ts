import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { completeName } from '../units/name.ts';
import { quoteWord } from '../units/syntax/words.ts';
import { layeredFiles, isProgram } from '../system/search-path.ts';

export const SESSION_TARGET = 'session-scripts.target';
/** In seconds: how long a script may take to return, and how long a process has between TERM and KILL. */
export const [SCRIPT_LIMIT, TERM_GRACE] = [10, 3];

/** The scripts of a login, in the order of their names. Of several with one name, the first that can be run counts. */
export function findScripts(searchPath: string): [name: string, path: string][] {
  const directories = searchPath.split(':').filter(Boolean);
  return layeredFiles(directories, (name, path) => /^[\w.+-]+$/.test(name) && isProgram(path));
}

/** Writes a unit for each script, and a target that waits for them all. */
export function writeSessionUnits(directory: string, scripts: readonly [string, string][]): void {
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const units = scripts.map(([name]) => completeName(`script@${name.slice(0, 200)}.service`));
  for (const [at, [name, path]] of scripts.entries()) {
    const lines = [
      ...['[Unit]', `Description=Session script ${name}`, 'DefaultDependencies=no', `After=${units[at - 1] ?? ''}`],
      ...[
        '[Service]',
        'Type=oneshot',
        'RemainAfterExit=yes',
        'IgnoreSIGPIPE=no',
        `UMask=${process.umask().toString(8)}`,
      ],
      // The shell also runs a script that has no #! line.
      `ExecStart=:/bin/sh -c 'exec "$0"' ${quoteWord(path).replaceAll('%', '%%')}`,
      ...[`TimeoutStartSec=${SCRIPT_LIMIT}`, `TimeoutStopSec=${TERM_GRACE}`],
      ...['[X-Tend]', 'KeepSession=yes'],
    ];
    writeFileSync(join(directory, units[at] ?? ''), `${lines.join('\n')}\n`);
  }
  const members = units.map((unit) => `Wants=${unit}\nAfter=${unit}\n`).join('');
  writeFileSync(join(directory, SESSION_TARGET), `[Unit]\nDescription=The session's scripts have returned\n${members}`);
}
