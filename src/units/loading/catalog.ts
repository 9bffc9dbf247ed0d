import { statSync } from 'node:fs';
import { attempt } from '../../system/errors.ts';
import type { Layout } from '../../system/layout.ts';
import type { Draft } from '../draft.ts';
import { buildUnit, type LoadedUnit } from './loaded-unit.ts';
import { gatherSources } from './sources.ts';
import { UnitIndex } from './unit-index.ts';
import { readManagerConfig } from '../manager-config.ts';

/** For a client, which takes the defaults from tend.conf and leaves its mistakes to the daemon and to `verify`. */
export function openCatalog(layout: Layout, files: readonly string[] = []): Catalog {
  return new Catalog(layout, readManagerConfig(layout).config.defaults, files);
}

/** Reads units from the search path. */
export class Catalog {
  index: UnitIndex;
  defaults: Draft;
  readonly #layout: Layout;
  readonly #files: readonly string[];
  #stamp: string;

  constructor(layout: Layout, defaults: Draft, files: readonly string[] = []) {
    this.#layout = layout;
    this.#files = files;
    this.defaults = defaults;
    this.#stamp = this.#stampDirectories();
    this.index = new UnitIndex(layout, files);
  }

  /** The unit as its files now define it, under its own name. */
  read(name: string): LoadedUnit {
    return buildUnit(this.index, gatherSources(this.index, name), this.defaults);
  }

  /** Whether a file has come or gone in one of the directories since the last scan. */
  isStale(): boolean {
    return this.#stampDirectories() !== this.#stamp;
  }

  rescan(): void {
    this.#stamp = this.#stampDirectories();
    this.index = new UnitIndex(this.#layout, this.#files);
  }

  #stampDirectories(): string {
    const paths = [
      ...this.#layout.unitPath.map(({ path }) => path),
      ...(this.#layout.runsSystemUnits ? ['/etc/init.d'] : []),
    ];
    return paths.map((path) => attempt(() => statSync(path, { throwIfNoEntry: false })?.ctimeMs)).join();
  }
}
