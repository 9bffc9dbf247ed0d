import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { STANDARD_PATH } from '../../system/accounts.ts';
import { attempt } from '../../system/errors.ts';
import { generatorOutputs, type Layout } from '../../system/layout.ts';
import { detectVirtualization } from '../../system/virtualization.ts';
import { layeredFiles, isProgram } from '../../system/search-path.ts';

const PARENTS = ['/run', '/etc', '/usr/local/lib', '/usr/lib', '/lib'];
const TIME_LIMIT = 30_000;

/** Runs the system's generators, other than systemd's own. Returns what is worth telling of them. */
export async function runGenerators(layout: Layout): Promise<string[]> {
  if (!layout.runsSystemUnits) return [];
  const outputs = generatorOutputs(layout.runtimeDirectory);
  for (const directory of outputs) {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
  }
  const virtualization = detectVirtualization();
  const env = {
    PATH: STANDARD_PATH.join(':'),
    SYSTEMD_SCOPE: 'system',
    SYSTEMD_VIRTUALIZATION: virtualization ? `${virtualization.kind}:${virtualization.name}` : undefined,
  };
  const options = {
    env,
    extendEnv: false,
    reject: false,
    stdin: 'ignore',
    stdout: 'ignore',
    timeout: TIME_LIMIT,
  } as const;
  const generators = findGenerators();
  if (generators.length === 0) return [];
  const { execa } = await import('execa');
  const results = await Promise.all(generators.map((path) => execa(path, outputs, options)));
  return results.filter(({ failed }) => failed).map(({ message }) => `A generator failed. ${message}`);
}

/** The first file of each name counts, so an empty file or a link to /dev/null turns a generator off. */
function findGenerators(): string[] {
  const directories = PARENTS.map((parent) => join(parent, 'systemd/system-generators'));
  return layeredFiles(directories, (name) => !/^(systemd-|\.)/.test(name))
    .map(([, path]) => path)
    .filter((path) => isProgram(path) && attempt(() => statSync(path).size));
}
