import { basename, join } from 'node:path';
import { listDirectory } from '../../system/glob.ts';
import type { Layout } from '../../system/layout.ts';
import { linkTarget } from '../../system/links.ts';
import type { Catalog } from '../loading/catalog.ts';
import type { LoadedUnit } from '../loading/loaded-unit.ts';
import { instantiate, parseName, templateOf } from '../name.ts';

export type UnitFileState =
  | 'enabled'
  | 'enabled-runtime'
  | 'disabled'
  | 'static'
  | 'indirect'
  | 'alias'
  | 'linked'
  | 'generated'
  | 'masked'
  | 'bad';

export interface AdminLink {
  readonly path: string;
  readonly name: string;
  /** The name of the file that it leads to. */
  readonly target: string;
  /** Whether it lies in a directory such as `b.target.wants`. */
  readonly isDependency: boolean;
}

/** The links that enable, alias and link units. Those that mask are not among them. */
export function findAdminLinks({ adminDirectories, root }: Layout): AdminLink[] {
  const linksIn = (directory: string, isDependency: boolean): AdminLink[] =>
    listDirectory(directory).flatMap((name) => {
      const path = join(directory, name);
      if (!isDependency && /\.(wants|requires|upholds)$/.test(name)) return linksIn(path, true);
      const target = linkTarget(path, root);
      return target && target !== '/dev/null' ? [{ path, name, target: basename(target), isDependency }] : [];
    });
  return adminDirectories.flatMap((directory) => linksIn(directory, false));
}

/** Whether `disable` would remove this link. A template owns the links of all its instances. */
export function belongsTo(link: AdminLink, unit: string): boolean {
  if (link.name === unit || link.target === unit || templateOf(link.name) === unit) return true;
  return link.target === templateOf(unit) && parseName(link.name)?.instance === parseName(unit)?.instance;
}

export function hasInstallRules({ install }: LoadedUnit): boolean {
  return [install.wantedBy, install.requiredBy, install.upheldBy, install.alias].some((names) => names.length > 0);
}

/** What `is-enabled` says. Undefined if there is no such unit file. */
export function unitFileState(
  catalog: Catalog,
  requested: string,
  links = findAdminLinks(catalog.index.layout),
): UnitFileState | undefined {
  const { name, entry } = catalog.index.resolve(requested);
  const unit = catalog.read(name);
  if (!entry || unit.loadState === 'not-found') return undefined;
  if (entry.kind === 'masked' || unit.loadState === 'masked') return 'masked';
  if (name !== requested) return 'alias';
  if (entry.kind === 'built-in') return 'static';
  if (entry.kind === 'sysv') return entry.script.priority === null ? 'disabled' : 'enabled';
  if (entry.owner === 'generator') return 'generated';
  if (unit.sources.problems.some(({ severity }) => severity === 'error')) return 'bad';
  if (unit.startsByItself) return 'enabled';

  const own = links.filter((link) => belongsTo(link, name) && (link.isDependency || link.name !== name));
  const expected = [name, instantiate(name, unit.install.defaultInstance), ...unit.install.alias];
  const enabling = own.filter((link) => expected.includes(link.name));
  const runtime = join(catalog.index.layout.root, '/run/systemd/');
  if (enabling.length > 0)
    return enabling.every(({ path }) => path.startsWith(runtime)) ? 'enabled-runtime' : 'enabled';
  if (entry.linked && !templateOf(name)) return 'linked';
  if (own.length > 0) return 'indirect';
  return hasInstallRules(unit) ? 'disabled' : unit.install.also.length > 0 ? 'indirect' : 'static';
}
