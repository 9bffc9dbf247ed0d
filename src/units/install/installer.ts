import { existsSync, lstatSync, mkdirSync, renameSync, rmdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt, UserError } from '../../system/errors.ts';
import { listDirectory } from '../../system/glob.ts';
import { linkTarget, withoutRoot } from '../../system/links.ts';
import type { Catalog } from '../loading/catalog.ts';
import type { LoadedUnit } from '../loading/loaded-unit.ts';
import { MULTI_USER_RUN_LEVELS, type SysvScript } from '../loading/sysv.ts';
import { instantiate, isTemplate, parseName, typeOf } from '../name.ts';
import { formatProblem } from '../problem.ts';
import { belongsTo, findAdminLinks, hasInstallRules } from './enablement.ts';

export interface InstallOptions {
  /** Where the links go. */
  readonly directory: string;
  /** Replace a link that leads elsewhere. */
  readonly force: boolean;
  /** Told of each change, and of anything else that is worth knowing. */
  readonly report: (message: string) => void;
}

/** Makes and removes the links that enable, mask and link units. It needs no daemon. */
export class Installer {
  readonly #catalog: Catalog;
  readonly #options: InstallOptions;
  readonly #root: string;

  constructor(catalog: Catalog, options: InstallOptions) {
    this.#catalog = catalog;
    this.#options = options;
    this.#root = catalog.index.layout.root;
  }

  /** Returns whether the units say how to be enabled at all. Nothing is changed unless all of them can be. */
  enable(names: readonly string[]): boolean {
    for (const name of names) this.#requireEnablable(name);
    let any = false;
    for (const unit of this.#withAlso(names)) {
      const { entry } = this.#catalog.index.resolve(unit.name);
      if (entry?.kind === 'sysv') this.#switchScript(entry.script, 'S');
      if (entry?.kind === 'file' && unit.loadState !== 'masked')
        this.#createLinks(unit, entry.linked ? entry.realPath : entry.path);
      any ||= entry?.kind === 'sysv' || hasInstallRules(unit);
    }
    return any;
  }

  /** With `keepLinked`, a unit from outside the search path stays within reach. */
  disable(names: readonly string[], { keepLinked = false } = {}): void {
    const links = findAdminLinks(this.#catalog.index.layout);
    for (const { name, loadState, startsByItself } of this.#withAlso(names)) {
      const { entry } = this.#catalog.index.resolve(name);
      if (startsByItself)
        this.#options.report(`${name} still starts with the daemon, until its file sets AutomaticallyStart=false.`);
      if (loadState === 'masked') {
        this.#options.report(`Unit ${name} is masked, ignoring.`);
        continue;
      }
      if (entry?.kind === 'sysv') this.#switchScript(entry.script, 'K');
      const own = links.filter(
        (link) => belongsTo(link, name) && (!keepLinked || link.isDependency || link.name !== name),
      );
      if (!entry && own.length === 0 && names.includes(name)) throw new UserError(`Unit file ${name} does not exist.`);
      for (const { path, isDependency } of own) {
        this.#unlink(path);
        if (isDependency) attempt(() => rmdirSync(dirname(path)));
      }
    }
    this.#catalog.rescan();
  }

  mask(name: string): void {
    const { unitPath } = this.#catalog.index.layout;
    const entry = this.#catalog.index.entries.get(name);
    const rank = (directory: string): number => unitPath.findIndex(({ path }) => path === directory);
    if (entry?.kind === 'file' && rank(dirname(entry.path)) < rank(this.#options.directory)) {
      throw new UserError(`${entry.path} would take precedence over a mask. Move or remove that file instead.`);
    }
    this.#symlink(join(this.#options.directory, name), '/dev/null', this.#options.force);
  }

  unmask(name: string): void {
    for (const path of this.#catalog.index.layout.adminDirectories.map((directory) => join(directory, name))) {
      const stats = attempt(() => lstatSync(path));
      if (linkTarget(path, this.#root) === '/dev/null' || (stats?.isFile() && stats.size === 0)) this.#unlink(path);
    }
  }

  /** Brings a file from outside into the search path. Returns its unit's name. */
  link(file: string): string {
    const name = basename(file);
    const path = join(this.#root, file);
    if (!parseName(name))
      throw new UserError(`${name} is not a unit's name. It should end in a type, such as .service.`);
    if (!existsSync(path)) throw new UserError(`Unit file ${file} does not exist.`);
    const inSearchPath = this.#catalog.index.layout.unitPath.some((directory) => directory.path === dirname(path));
    if (!inSearchPath) this.#symlink(join(this.#options.directory, name), path, this.#options.force);
    this.#catalog.rescan();
    return name;
  }

  #requireEnablable(name: string): void {
    const unit = this.#catalog.read(name);
    const { entry } = this.#catalog.index.resolve(name);
    if (unit.loadState === 'not-found') throw new UserError(`Unit file ${name} does not exist.`);
    if (unit.loadState === 'masked') throw new UserError(`Unit file ${unit.sources.fragmentPath} is masked.`);
    const unreadable = unit.sources.problems.find(({ severity }) => severity === 'error');
    if (unreadable) throw new UserError(formatProblem(unreadable));
    if (entry?.kind === 'file' && entry.owner === 'generator') throw new UserError(`Unit ${name} is generated.`);
    const { wantedBy, requiredBy, defaultInstance } = unit.install;
    if (isTemplate(unit.name) && !defaultInstance && ![...wantedBy, ...requiredBy].every(isTemplate)) {
      throw new UserError(
        `${name} is a template with no DefaultInstance=. Name an instance, such as ${instantiate(name, 'one')}.`,
      );
    }
  }

  #withAlso(names: readonly string[]): LoadedUnit[] {
    const queue = new Set(names);
    const units: LoadedUnit[] = [];
    for (const name of queue) {
      const unit = this.#catalog.read(name);
      units.push(unit);
      for (const other of unit.install.also) queue.add(other);
    }
    return units;
  }

  #createLinks(template: LoadedUnit, file: string): void {
    const { directory, force, report } = this.#options;
    const { name, install } = this.#catalog.read(instantiate(template.name, template.install.defaultInstance));
    for (const alias of template.install.alias.map((other) => instantiate(other, parseName(template.name)?.instance))) {
      if (typeOf(alias) !== typeOf(name)) report(`Ignoring Alias=${alias}: an alias must have the type of its unit.`);
      else if (alias !== template.name) this.#symlink(join(directory, alias), file, force);
    }
    const dependants = { wants: install.wantedBy, requires: install.requiredBy, upholds: install.upheldBy };
    for (const [suffix, others] of Object.entries(dependants)) {
      for (const other of others) this.#symlink(join(directory, `${other}.${suffix}`, name), file, true);
    }
  }

  #symlink(path: string, target: string, replace: boolean): void {
    const present = linkTarget(path, this.#root);
    // /lib and /usr/lib may both lead to the one file.
    const inode = (file: string): string | undefined => attempt(() => `${lstatSync(file).dev} ${lstatSync(file).ino}`);
    if (present === target || (present && inode(present) === inode(target))) return;
    if (present === undefined && existsSync(path)) throw new UserError(`File ${path} already exists.`);
    if (present !== undefined && !replace && existsSync(present)) {
      throw new UserError(`File ${path} already exists and is a link to ${present}. Use --force to replace it.`);
    }
    if (present !== undefined) this.#unlink(path);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(withoutRoot(target, this.#root), path);
    this.#options.report(`Created symlink ${path} → ${withoutRoot(target, this.#root)}.`);
  }

  #unlink(path: string): void {
    if (!attempt(() => lstatSync(path))) return;
    unlinkSync(path);
    this.#options.report(`Removed "${path}".`);
  }

  /** A script is enabled by `S` links in the run levels' directories, and disabled by `K` links. */
  #switchScript(script: SysvScript, letter: 'S' | 'K'): void {
    const file = basename(script.path);
    for (const directory of MULTI_USER_RUN_LEVELS.map((level) => join(this.#root, `etc/rc${level}.d`))) {
      const present = listDirectory(directory).find((link) => /^[SK]\d\d/.test(link) && link.slice(3) === file);
      if (present) renameSync(join(directory, present), join(directory, letter + present.slice(1)));
      else if (letter === 'S') this.#symlink(join(directory, `S50${file}`), script.path, false);
    }
  }
}
