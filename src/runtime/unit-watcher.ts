import { existsSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname } from 'node:path';
import { errorCode } from '../system/errors.ts';

/** Long enough for an editor or a package to finish writing. */
const QUIET_TIME = 100;

/** Tells when something may have changed in some directories, or at some paths, whether or not they exist yet. */
export class UnitWatcher {
  readonly #onChange: () => void;
  readonly #watchers = new Map<string, FSWatcher>();
  /** For each watched directory, the names in it that matter. Null is all of them. */
  #wanted = new Map<string, Set<string> | null>();
  #timer: NodeJS.Timeout | undefined;
  #isBlind = false;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Without inotify, anything may have changed at any time. */
  get mayHaveChanged(): boolean {
    return this.#timer !== undefined || this.#isBlind;
  }

  /** Starts afresh, since a directory may have been replaced by another of its name. */
  reset(directories: Iterable<string>, paths: Iterable<string>): void {
    const old = [...this.#watchers.values()];
    this.#watchers.clear();
    this.#wanted = new Map();
    this.#isBlind = false;
    for (const directory of directories) {
      if (existsSync(directory)) this.#watch(directory, null);
      else this.add(directory);
    }
    for (const path of paths) this.add(path);
    for (const watcher of old) watcher.close();
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  add(path: string): void {
    const parent = dirname(path);
    if (this.#wanted.has(parent) || existsSync(parent)) this.#watch(parent, basename(path));
    else this.add(parent);
  }

  #watch(directory: string, name: string | null): void {
    const names = this.#wanted.has(directory) ? this.#wanted.get(directory) : new Set<string>();
    this.#wanted.set(directory, name !== null && names ? names.add(name) : null);
    if (this.#watchers.has(directory)) return;
    try {
      const watcher = watch(directory, (_change, changed) => {
        if (this.#wanted.get(directory)?.has(changed ?? '') !== false) this.#notice();
      });
      this.#watchers.set(directory, watcher.on('error', () => (this.#isBlind = true)).unref());
    } catch (error) {
      this.#isBlind ||= errorCode(error) !== 'EACCES';
    }
  }

  #notice(): void {
    this.#timer ??= setTimeout(this.#onChange, QUIET_TIME).unref();
  }
}
