import { dirname, join, relative } from 'node:path';
import { directoryKinds, type DirectoryKind, type Execution } from '../../../machines/service/execution.ts';
import { ownGid, ownUid } from '../../system/accounts.ts';
import { describeError } from '../../system/errors.ts';
import { makeLink, prepareDirectory, removePath } from '../../system/guarded-paths.ts';
import type { Layout } from '../../system/layout.ts';
import type { Credentials } from './credentials.ts';
import { SetupFailure } from './setup-failure.ts';

/** The name of both the variable and the exit status. */
const nameOf = (kind: DirectoryKind): string => `${kind.toUpperCase()}_DIRECTORY`;

/** Makes RuntimeDirectory= and its kin, and returns the variables that name them. */
export function makeDirectories(
  execution: Execution,
  { account, gid }: Credentials,
  { bases }: Layout,
): [string, string][] {
  const owner = { uid: account?.uid ?? ownUid(), gid: gid ?? ownGid() };
  return directoryKinds.flatMap((kind): [string, string][] => {
    const paths = (execution.directories[kind] ?? []).map(({ path: name, link }) => {
      const path = join(bases[kind], name);
      try {
        prepareDirectory(path, execution.directoryModes[kind] ?? 0o755, kind === 'Configuration' ? null : owner);
        if (link) makeLink(join(bases[kind], link), relative(dirname(join(bases[kind], link)), path));
      } catch (error) {
        throw new SetupFailure(nameOf(kind), `cannot set up ${path}: ${describeError(error)}`);
      }
      return path;
    });
    return paths.length > 0 ? [[nameOf(kind), paths.join(':')]] : [];
  });
}

export function removeRuntimeDirectories({ directories }: Execution, { bases }: Layout): void {
  for (const { path, link } of directories.Runtime ?? []) {
    removePath(join(bases.Runtime, path), { recursive: true });
    if (link) removePath(join(bases.Runtime, link));
  }
}
