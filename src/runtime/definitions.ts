import { closeSync, openSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { attempt, UserError } from '../system/errors.ts';
import type { Catalog } from '../units/loading/catalog.ts';
import { buildUnit, type LoadedUnit } from '../units/loading/loaded-unit.ts';
import type { UnitSources } from '../units/loading/sources.ts';
import { formatProblem } from '../units/problem.ts';
import type { UnitConfig } from './actor-tree.ts';
import { UnitWatcher } from './unit-watcher.ts';

/** A template that wants a longer instance of itself would otherwise load without end. */
export const MOST_UNITS = 20_000;

export interface DefinitionsListener {
  loaded(definitions: readonly LoadedUnit[]): void;
  warn(unit: string | null, message: string): void;
}

/** Keeps the manager's definitions in step with the files. */
export class Definitions {
  readonly catalog: Catalog;
  readonly #listener: DefinitionsListener;
  readonly #latest = new Map<string, LoadedUnit>();
  readonly #byConfig = new WeakMap<UnitConfig, LoadedUnit>();
  readonly #watcher = new UnitWatcher(() => this.refresh());
  readonly #reported = new Set<string>();
  #pauses = 0;
  #isBehind = false;

  constructor(catalog: Catalog, listener: DefinitionsListener) {
    this.catalog = catalog;
    this.#listener = listener;
  }

  /** A unit's own name. One that is loaded stays itself, even if its file has become an alias. */
  resolve(name: string): string {
    return this.#latest.has(name) ? name : this.catalog.index.resolve(name).name;
  }

  /** The unit as its files were last read. It need not be loaded. */
  peek(name: string): LoadedUnit {
    return this.#latest.get(name) ?? this.#read(name);
  }

  /** The definition that a run was started with. */
  behind(config: UnitConfig): LoadedUnit | undefined {
    return this.#byConfig.get(config);
  }

  /** Loads these units, and all that they name. */
  load(names: readonly string[]): void {
    this.#publish(names.filter((name) => !this.#latest.has(name)).map((name) => this.#read(name)));
  }

  /** Takes a unit back from saved state. */
  rebuild(sources: UnitSources, { isLoaded }: { isLoaded: boolean }): LoadedUnit {
    const unit = this.#build(sources);
    if (isLoaded) this.#latest.set(unit.name, unit);
    return unit;
  }

  forget(name: string): void {
    this.#latest.delete(name);
  }

  /** A change that came just before a request must count for it, even if the watcher has not spoken yet. */
  catchUp(): void {
    if (this.#isBehind || this.#watcher.mayHaveChanged || this.catalog.isStale()) this.refresh();
  }

  refresh(): void {
    // Out of descriptors, every file would seem to be gone.
    this.#isBehind = !attempt(() => (closeSync(openSync('/', 'r')), true));
    if (this.#pauses > 0 || this.#isBehind) return;
    // Watching begins before reading, so that no change falls between the two. New directories need a second look.
    for (let known = -1; known !== this.catalog.index.sideDirectories.size;) {
      const { sideDirectories, layout } = this.catalog.index;
      known = sideDirectories.size;
      const directories = [...layout.unitPath.map(({ path }) => path), ...sideDirectories];
      if (layout.runsSystemUnits) directories.push('/etc/init.d', '/etc/rc2.d');
      this.#watcher.reset(directories, [...this.#latest.values()].flatMap(pathsOf));
      this.catalog.rescan();
    }
    const units = [...this.#latest.keys()].map((name) => this.#read(name));
    try {
      this.#publish(units.filter((unit) => !isDeepStrictEqual(unit, this.#latest.get(unit.name))));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#report(null, `The changed unit files are not in use. ${error.message}`);
    }
  }

  /** For work that takes files away before it puts them back. */
  async refreshAfter(work: () => Promise<void>): Promise<void> {
    this.#pauses++;
    try {
      await work();
    } finally {
      this.#pauses--;
      this.#reported.clear();
      this.refresh();
    }
  }

  #read(name: string): LoadedUnit {
    const unit = this.catalog.read(name);
    if (unit.name !== name) {
      const absent = { fragmentPath: null, realPath: '', files: [], links: [], problems: [] };
      return this.#build({ ...absent, names: [name], state: 'not-found' });
    }
    return this.#remember(unit);
  }

  #build(sources: UnitSources): LoadedUnit {
    return this.#remember(buildUnit(this.catalog.index, sources, this.catalog.defaults));
  }

  #remember(unit: LoadedUnit): LoadedUnit {
    const config = unit.service ?? unit.activator;
    if (config) this.#byConfig.set(config, unit);
    return unit;
  }

  #publish(changed: readonly LoadedUnit[]): void {
    const units = new Map(changed.map((unit) => [unit.name, unit]));
    let added = changed.filter(({ name }) => !this.#latest.has(name)).length;
    this.#requireRoom(added);
    for (const unit of units.values()) {
      for (const name of Object.values(unit.dependencies).flat()) {
        if (this.#latest.has(name) || units.has(name)) continue;
        units.set(name, this.#read(name));
        this.#requireRoom(++added);
      }
    }
    for (const unit of units.values()) {
      this.#latest.set(unit.name, unit);
      for (const path of pathsOf(unit)) this.#watcher.add(path);
      for (const problem of unit.problems) this.#report(unit.name, formatProblem(problem));
    }
    if (units.size > 0) this.#listener.loaded([...units.values()]);
  }

  #requireRoom(added: number): void {
    if (this.#latest.size + added <= MOST_UNITS) return;
    throw new UserError(`No more than ${MOST_UNITS} units can be loaded. Does a template want ever more instances?`);
  }

  /** A unit that is loaded for each of its runs is not complained of each time. */
  #report(unit: string | null, message: string): void {
    if (this.#reported.has(message)) return;
    if (this.#reported.size > MOST_UNITS) this.#reported.clear();
    this.#reported.add(message);
    this.#listener.warn(unit, message);
  }
}

const pathsOf = ({ sources }: LoadedUnit): string[] => (sources.realPath.startsWith('/') ? [sources.realPath] : []);
