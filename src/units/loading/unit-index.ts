import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../../system/errors.ts';
import { listDirectory } from '../../system/glob.ts';
import type { Layout, UnitDirectory } from '../../system/layout.ts';
import { finalTarget, linkTarget } from '../../system/links.ts';
import { instantiate, isTemplate, parseName, templateOf, typeOf } from '../name.ts';
import { DEFAULT_TARGET, MULTI_USER_TARGET, standardTargets } from './standard-targets.ts';
import { SysvScripts, type SysvScript } from './sysv.ts';

/** What the search path holds under one name. */
export type Entry =
  /** `realPath` differs from `path` for a link. `linked` is one that leads out of the search path. */
  | { kind: 'file'; path: string; realPath: string; owner: UnitDirectory['owner']; linked: boolean }
  | { kind: 'masked'; path: string }
  | { kind: 'alias'; path: string; target: string }
  | { kind: 'built-in'; text: string }
  | { kind: 'sysv'; script: SysvScript };

export interface SideFile {
  readonly name: string;
  readonly path: string;
  readonly owner: UnitDirectory['owner'];
}

/** One look at the search path: which file stands for which name. It reads no unit file. */
export class UnitIndex {
  readonly layout: Layout;
  readonly entries = new Map<string, Entry>();
  readonly sysv: SysvScripts | null;
  /** The paths of the directories such as `a.service.d` and `b.target.wants`. */
  readonly sideDirectories = new Set<string>();
  readonly #directories = new Map<string, UnitDirectory>();
  readonly #files: readonly string[];
  readonly #aliases: string[];

  /** `files` are unit files outside the search path. They go before it. */
  constructor(layout: Layout, files: readonly string[] = []) {
    this.layout = layout;
    this.#files = files;
    this.sysv = layout.runsSystemUnits ? new SysvScripts(layout.root) : null;
    for (const directory of layout.unitPath) {
      // /lib and /usr/lib are often one directory.
      const real = attempt(() => realpathSync.native(directory.path));
      if (real && !this.#directories.has(real)) this.#directories.set(real, directory);
    }
    for (const path of files) {
      this.entries.set(basename(path), {
        kind: 'file',
        path,
        realPath: finalTarget(path, '/'),
        owner: 'tend',
        linked: false,
      });
      this.sideDirectories.add(`${path}.d`);
    }
    for (const directory of this.#directories.values()) {
      for (const file of attempt(() => readdirSync(directory.path, { withFileTypes: true })) ?? [])
        this.#scan(directory, file);
    }
    for (const [name, text] of standardTargets) this.#offer(name, { kind: 'built-in', text });
    this.#offer(DEFAULT_TARGET, { kind: 'alias', path: '', target: MULTI_USER_TARGET });
    for (const [name, script] of this.sysv?.byName ?? []) this.#offer(name, { kind: 'sysv', script });
    this.#aliases = [...this.entries].flatMap(([name, { kind }]) => (kind === 'alias' ? [name] : []));
  }

  /** Follows aliases to a unit's own name, and finds its file or else its template's. */
  resolve(requested: string): { name: string; entry: Exclude<Entry, { kind: 'alias' }> | undefined } {
    const visited = new Set([requested]);
    for (const name of visited) {
      const entry = this.entries.get(name) ?? this.entries.get(templateOf(name) ?? '');
      if (entry?.kind !== 'alias') return { name, entry };
      visited.add(instantiate(entry.target, parseName(name)?.instance));
    }
    return { name: requested, entry: undefined };
  }

  /** A unit's own name, and then its aliases. */
  namesOf(name: string): string[] {
    const candidates = this.#aliases.map((alias) => instantiate(alias, parseName(name)?.instance));
    return [name, ...candidates.filter((alias) => alias !== name && this.resolve(alias).name === name)];
  }

  /** The files in a unit's `.d` or `.wants` directories, sorted by name. Of several with one name, the first counts. */
  sideFiles(names: readonly string[], suffix: string): SideFile[] {
    const own = this.resolve(names[0] ?? '').entry;
    const directories = [...this.#directories.values()];
    if (own?.kind === 'file' && this.#files.includes(own.path))
      directories.unshift({ path: dirname(own.path), owner: own.owner });
    const files = new Map<string, SideFile>();
    for (const stems of [...names.map(stemsOf), [typeOf(names[0] ?? '')]]) {
      for (const { path: parent, owner } of directories) {
        for (const path of stems
          .map((stem) => `${parent}/${stem}${suffix}`)
          .filter((side) => this.sideDirectories.has(side))) {
          for (const name of listDirectory(path)) {
            if (!name.startsWith('.') && !files.has(name)) files.set(name, { name, path: join(path, name), owner });
          }
        }
      }
    }
    return [...files.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  #offer(name: string, entry: Entry): void {
    if (!this.entries.has(name)) this.entries.set(name, entry);
  }

  #scan({ path: parent, owner }: UnitDirectory, file: Dirent): void {
    const { name } = file;
    const path = `${parent}/${name}`;
    if (/\.(d|wants|requires|upholds)$/.test(name)) this.sideDirectories.add(path);
    const replacedByBuiltIn = owner === 'vendor' && (standardTargets.has(name) || name === DEFAULT_TARGET);
    if (!parseName(name) || name.startsWith('.') || replacedByBuiltIn || file.isDirectory()) return;

    const { root } = this.layout;
    const target = file.isSymbolicLink() ? linkTarget(path, root) : undefined;
    if (target === undefined) return this.#offer(name, { kind: 'file', path, realPath: path, owner, linked: false });
    const realPath = finalTarget(path, root);
    if (target === '/dev/null') return this.#offer(name, { kind: 'masked', path });
    const linked = !this.#directories.has(attempt(() => realpathSync.native(dirname(target))) ?? '');
    const other = basename(target);
    const isAlias = typeOf(other) === typeOf(name) && (!linked || standardTargets.has(other));
    if (isAlias && other !== name && other !== templateOf(name) && (isTemplate(other) || !isTemplate(name))) {
      return this.#offer(name, { kind: 'alias', path, target: other });
    }
    // A link to the same name further down the search path only repeats what is there.
    if (linked || other !== name) this.#offer(name, { kind: 'file', path, realPath, owner, linked });
  }
}

/** `a-b@c.service` also takes the drop-ins of `a-b@.service` and of `a-.service`. The most specific comes first. */
function stemsOf(name: string): string[] {
  const { prefix = '', instance = null, type = '' } = parseName(name) ?? {};
  const shorter = [...prefix.matchAll(/(?<=.)-(?=.)/g)].map(({ index }) => prefix.slice(0, index + 1)).reverse();
  const endings = instance === null ? [''] : [...new Set([`@${instance}`, '@'])];
  return [
    ...endings.map((ending) => `${prefix}${ending}.${type}`),
    ...shorter.flatMap((stem) => [...new Set([...endings, ''])].map((ending) => `${stem}${ending}.${type}`)),
  ];
}
