import { join } from 'node:path';
import { Map as ImmutableMap } from 'immutable';
import { planJobs } from '../../machines/manager/plan.ts';
import { stepNames, type Step } from '../../machines/service/config.ts';
import { findGroup, findUser, STANDARD_PATH } from '../system/accounts.ts';
import { listDirectory } from '../system/glob.ts';
import type { Layout } from '../system/layout.ts';
import { Catalog, openCatalog } from './loading/catalog.ts';
import type { LoadedUnit } from './loading/loaded-unit.ts';
import { instantiate, parseName } from './name.ts';
import type { Problem } from './problem.ts';
import type { Unenforced } from './reader.ts';
import { isProgram } from '../system/search-path.ts';

export interface Verdict {
  readonly unit: string | null;
  readonly usable: boolean;
  readonly problems: readonly Problem[];
  readonly unenforced: readonly Unenforced[];
}

const MOST_NEIGHBOURS = 5000;

/** What this machine lacks is only a warning, since the file may be meant for another. */
export function verifyUnit(name: string, layout: Layout, files: readonly string[]): Verdict {
  const siblings = files.flatMap((file) =>
    listDirectory(join(file, '..'))
      .filter(parseName)
      .map((other) => join(file, '..', other)),
  );
  const isInPath = files.every((file) => layout.unitPath.some(({ path }) => path === join(file, '..')));
  const catalog = openCatalog(layout, isInPath ? files : siblings);
  const unit = catalog.read(instantiate(name, 'instance'));
  const file = unit.sources.fragmentPath ?? name;
  const warning = (message: string, ...directives: string[]): Problem => {
    const place = directives.map((directive) => unit.origins[directive]).find(Boolean);
    return { file, line: 0, ...place, severity: 'warning', message };
  };
  const problems = [...unit.problems];
  if (unit.loadState === 'not-found') problems.push({ ...warning('there is no such unit'), severity: 'error' });
  if (unit.loadState === 'masked')
    problems.push({ ...warning(unit.loadError ?? ''), severity: unit.maskedByLink ? 'warning' : 'error' });
  if (unit.loadState === 'loaded') {
    for (const [message, ...directives] of [...findMissing(unit, layout), ...findObstacles(unit, catalog)])
      problems.push(warning(message, ...directives));
  }
  return {
    unit: name,
    usable: problems.every(({ severity }) => severity !== 'error'),
    problems,
    unenforced: unit.unenforced,
  };
}

type Finding = [message: string, ...directives: string[]];

function* findMissing({ service }: LoadedUnit, { root }: Layout): Generator<Finding> {
  if (!service) return;
  const { user, group, dynamicUser, rootDirectory, searchPath } = service.execution;
  for (const [step, directive] of Object.entries(stepNames)) {
    for (const [index, { program, ignoreFailure, own }] of service.commands[step as Step].entries()) {
      const directories = program.startsWith('/') ? [''] : searchPath.length > 0 ? searchPath : STANDARD_PATH;
      if (
        ignoreFailure ||
        rootDirectory ||
        (own && !program.startsWith('/')) ||
        directories.some((directory) => isProgram(join(root, directory, program)))
      )
        continue;
      yield [`${own ? 'Exec' : directive}=: ${program} is not an executable file here`, `${directive}.${index}`];
    }
  }
  if (dynamicUser || root !== '/') return;
  if (user && !/^\d+$/.test(user) && !findUser(user)) yield [`User=${user} does not exist here`, 'User'];
  if (group && !/^\d+$/.test(group) && !findGroup(group)) yield [`Group=${group} does not exist here`, 'Group'];
}

/** Plans a start with nothing running, as the manager would. */
function* findObstacles(unit: LoadedUnit, catalog: Catalog): Generator<Finding> {
  const units = new Map([[unit.name, unit]]);
  for (const { dependencies } of units.values()) {
    for (const name of Object.values(dependencies).flat()) {
      if (!units.has(name) && units.size < MOST_NEIGHBOURS) units.set(name, catalog.read(name));
    }
  }
  const world = {
    units: ImmutableMap(units),
    reports: ImmutableMap<string, never>(),
    jobs: ImmutableMap<string, never>(),
  };
  const plan = planJobs(world, { unit: unit.name, type: 'start', mode: 'replace', origin: 'manager' });
  if (!('reason' in plan)) yield* plan.warnings.map((message): Finding => [message, 'After', 'Before']);
  else if (plan.reason === 'cycle') yield [plan.message, 'After', 'Before'];
  else yield [`it cannot start here: ${plan.message}`, 'Requires', 'BindsTo', 'Requisite'];
}
