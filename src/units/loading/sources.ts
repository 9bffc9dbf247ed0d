import type { DeclaredRelation } from '../../../machines/unit/definition.ts';
import { describeError, errorCode } from '../../system/errors.ts';
import { finalTarget, linkTarget } from '../../system/links.ts';
import { readTextFile } from '../../system/text-file.ts';
import { isTemplate, parseName, typeOf } from '../name.ts';
import type { Problem } from '../problem.ts';
import type { SourceFile } from '../reader.ts';
import { isSsm, parseSsm } from '../ssm/parse.ts';
import { applicationTargets, MULTI_USER_TARGET, standardTargets } from './standard-targets.ts';
import type { SideFile, UnitIndex } from './unit-index.ts';

/** Everything on disk that makes up one unit. If this has not changed, neither has the unit. */
export interface UnitSources {
  readonly names: readonly string[];
  readonly state: 'found' | 'not-found' | 'masked' | 'empty';
  /** The file in the search path. Null for a unit that has none of its own. */
  readonly fragmentPath: string | null;
  readonly realPath: string;
  /** The unit's own text, and then its drop-ins. */
  readonly files: readonly SourceFile[];
  readonly links: readonly { relation: DeclaredRelation; name: string }[];
  readonly problems: readonly Problem[];
}

const linkDirectories = { Wants: '.wants', Requires: '.requires', Upholds: '.upholds' } as const;

export function gatherSources(index: UnitIndex, requested: string): UnitSources {
  const { name, entry } = index.resolve(requested);
  const names = index.namesOf(name);
  const problems: Problem[] = [];
  const absent = { names, fragmentPath: null, realPath: '', files: [], links: [], problems };
  if (!entry) return { ...absent, state: 'not-found' };
  if (entry.kind === 'masked') return { ...absent, state: 'masked', fragmentPath: entry.path };

  const read = (path: string, realPath: string): SourceFile[] => {
    try {
      return [{ path, text: readTextFile(realPath) }];
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return [];
      problems.push({ file: path, line: 0, severity: 'error', message: `cannot read it: ${describeError(error)}` });
      return [{ path, text: '\n' }];
    }
  };
  const [own] =
    entry.kind === 'file'
      ? read(entry.path, entry.realPath)
      : entry.kind === 'sysv'
        ? [{ path: entry.script.path, text: index.sysv?.toUnit(entry.script) ?? '' }]
        : [{ path: `(built-in ${name})`, text: entry.text }];
  const fragmentPath = entry.kind === 'built-in' ? null : (own?.path ?? null);
  if (!own) return { ...absent, state: 'not-found' };
  const realPath = entry.kind === 'file' ? entry.realPath : own.path;
  if (own.text === '') return { ...absent, state: realPath === '/dev/null' ? 'masked' : 'empty', fragmentPath };

  const dropIns = index.sideFiles(names, '.d').filter((file) => file.name.endsWith('.conf'));
  const files = [own, ...dropIns.flatMap(({ path }) => read(path, finalTarget(path, index.layout.root)))];
  return { names, state: 'found', fragmentPath, realPath, files, links: gatherLinks(index, names, problems), problems };
}

function gatherLinks(index: UnitIndex, names: readonly string[], problems: Problem[]): UnitSources['links'] {
  const [unit = ''] = names;
  const partOfBoot = ({ owner }: SideFile): boolean =>
    standardTargets.has(unit) && (owner === 'vendor' || (owner === 'systemd' && !applicationTargets.includes(unit)));
  const counts = (file: SideFile): boolean => {
    if (partOfBoot(file) || !parseName(file.name)) return false;
    const target = linkTarget(file.path, index.layout.root);
    const message = 'ignoring it: only a symbolic link makes a dependency';
    if (target === undefined) problems.push({ file: file.path, line: 0, severity: 'warning', message });
    return target !== undefined && target !== '/dev/null';
  };
  const links = (Object.keys(linkDirectories) as (keyof typeof linkDirectories)[]).flatMap((relation) =>
    index
      .sideFiles(names, linkDirectories[relation])
      .filter(counts)
      .map(({ name }) => ({ relation, name })),
  );
  const scripts = unit === MULTI_USER_TARGET ? [...index.entries] : [];
  for (const [name, entry] of scripts) {
    if (entry.kind === 'file' && startsByItself(index, name, entry.realPath)) links.push({ relation: 'Wants', name });
    if (entry.kind === 'sysv' && entry.script.priority !== null)
      links.push({ relation: 'Wants', name: entry.script.name });
  }
  return links;
}

/** An ssm file can enable itself. */
function startsByItself({ layout }: UnitIndex, name: string, path: string): boolean {
  if (typeOf(name) !== 'service' || isTemplate(name)) return false;
  try {
    const text = readTextFile(path);
    return isSsm(text) && parseSsm(text, path, layout).service.AutomaticallyStart === true;
  } catch {
    return false;
  }
}
