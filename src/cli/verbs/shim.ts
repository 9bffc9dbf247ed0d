import { lstatSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt, UserError } from '../../system/errors.ts';
import { readFact } from '../../system/host.ts';
import { launcherPath } from '../../system/installation.ts';
import { clientVerb } from '../verb.ts';

/** Each program, with the verb that does its work. */
const shims = { systemctl: '', journalctl: 'logs ', 'systemd-notify': 'notify ' };

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

export const shim = clientVerb({
  usage: 'shim <directory>',
  summary: 'Write systemctl, journalctl and systemd-notify into a directory, as ways to call tend',
  examples: {
    'shim /usr/local/bin': 'Put them before the real ones on PATH',
    'shim --force /usr/bin': 'Replace the real ones, in an image',
  },
  heeds: ['force'],
  run({ args: [directory = ''], flags, io }) {
    // Package scripts and sudo set their own PATH, which may not lead to Node.
    const node = `[ -x ${quote(process.execPath)} ] && export TEND_NODE=\${TEND_NODE:-${quote(process.execPath)}}`;
    const files = Object.entries(shims).map(([name, verb]) => ({
      path: join(resolve(io.cwd, directory), name),
      text: `#!/bin/sh\n# Written by \`tend shim\`.\n${node}\nexec ${quote(launcherPath)} ${verb}"$@"`,
    }));
    const inTheWay = files.filter(({ path, text }) => attempt(() => lstatSync(path)) && readFact(path) !== text);
    if (inTheWay.length > 0 && !flags.force) {
      throw new UserError(
        `Nothing was written, because these exist: ${inTheWay.map(({ path }) => path).join(', ')}. Use --force to replace them.`,
      );
    }
    mkdirSync(resolve(io.cwd, directory), { recursive: true });
    for (const { path, text } of files) {
      // Renaming replaces a link itself, and not the program that it leads to.
      writeFileSync(`${path}.tend-new`, `${text}\n`, { mode: 0o755 });
      renameSync(`${path}.tend-new`, path);
      io.err(`Wrote ${path}\n`);
    }
    return 0;
  },
});
