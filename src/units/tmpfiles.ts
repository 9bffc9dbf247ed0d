import { existsSync } from 'node:fs';
import { findGroup, findUser } from '../system/accounts.ts';
import { describeError } from '../system/errors.ts';
import { prepareDirectory } from '../system/guarded-paths.ts';
import { readFact } from '../system/host.ts';
import type { Layout } from '../system/layout.ts';
import { layeredFiles } from '../system/search-path.ts';

const DIRECTORIES = [
  '/etc/tmpfiles.d',
  '/run/tmpfiles.d',
  '/usr/local/lib/tmpfiles.d',
  '/usr/lib/tmpfiles.d',
  '/lib/tmpfiles.d',
];

/**
 * /run is empty at each boot, and services such as Debian's MariaDB count on tmpfiles.d for their directories there.
 * This makes those that are missing, and follows no other kind of line. Returns what is worth telling.
 */
export function makeRunDirectories({ runsSystemUnits }: Layout): string[] {
  const files = layeredFiles(runsSystemUnits ? DIRECTORIES : [], (name) => name.endsWith('.conf'));
  return files.flatMap(([, file]) =>
    readFact(file)
      .split('\n')
      .flatMap((line, at) => {
        const problem = follow(line.trim().split(/\s+/));
        return problem ? `${file}:${at + 1}: ${problem}` : [];
      }),
  );
}

function follow([type = '', written = '', mode = '-', user = '-', group = '-']: string[]): string | undefined {
  const path = written.replace(/^(\/var\/run|%t)\//, '/run/');
  const isWanted = /^[dD][-=]*$/.test(type) && /^\/run\/(?!systemd\b|log\b|user\b)[^%]+$/.test(path);
  if (!isWanted || existsSync(path)) return undefined;
  const idOf = (name: string, find: () => number | undefined): number | undefined =>
    name === '-' ? 0 : /^\d+$/.test(name) ? Number(name) : find();
  const [uid, gid] = [idOf(user, () => findUser(user)?.uid), idOf(group, () => findGroup(group)?.gid)];
  if (uid === undefined || gid === undefined)
    return `cannot create ${path}: ${uid === undefined ? user : group} does not exist`;
  try {
    prepareDirectory(path, parseInt(/[0-7]{3,4}$/.exec(mode)?.[0] ?? '755', 8), { uid, gid });
    return undefined;
  } catch (error) {
    return `cannot create ${path}: ${describeError(error)}`;
  }
}
