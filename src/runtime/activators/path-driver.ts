import { existsSync, statSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Actor } from 'xstate';
import type { WatchedPath } from '../../../machines/path/config.ts';
import type { PathEffect, pathMachine } from '../../../machines/path/machine.ts';
import { attempt, describeError, errorCode } from '../../system/errors.ts';
import { expandGlob, isGlob, listDirectory, matchesGlob } from '../../system/glob.ts';
import { makeWithParents } from './directories.ts';

export type PathActor = Actor<typeof pathMachine>;

/** Node does not report the closing of a file, so PathChanged= takes this much quiet for the end of the writing. */
const QUIET_TIME = 100;

/** Watches paths for the path chart. */
export class PathDriver {
  readonly #watches = new Map<string, PathWatch[]>();

  perform(actor: PathActor, effect: PathEffect): void {
    this.forget(actor.id);
    if (effect.type === 'unwatch') return;
    const { paths, makeDirectory, directoryMode } = actor.getSnapshot().context.config;
    const watches = paths.map((watched) => {
      const makes = makeDirectory && !watched.test.startsWith('PathExists') && !existsSync(watched.path);
      return new PathWatch(watched, makes ? directoryMode : null, (problem) =>
        actor.send(
          problem
            ? { type: 'path.unwatchable', problem }
            : { type: 'path.matched', watched, found: firstMatch(watched) },
        ),
      );
    });
    this.#watches.set(actor.id, watches);
  }

  resume(actor: PathActor): void {
    if (actor.getSnapshot().matches({ lifecycle: { active: 'waiting' } })) this.perform(actor, { type: 'watch' });
  }

  forget(unit: string): void {
    for (const pathWatch of this.#watches.get(unit) ?? []) pathWatch.close();
    this.#watches.delete(unit);
  }
}

function firstMatch({ test, path }: WatchedPath): string {
  return test === 'PathExistsGlob' ? (expandGlob(path)[0] ?? path) : path;
}

/** Watches a path and each directory on the way to it, since any of them may yet be made or replaced. */
class PathWatch {
  readonly #watched: WatchedPath;
  readonly #report: (problem?: string) => void;
  #watchers: FSWatcher[] = [];
  #timer: NodeJS.Timeout | undefined;
  #inode: number | undefined;

  constructor(watched: WatchedPath, directoryMode: number | null, report: (problem?: string) => void) {
    this.#watched = watched;
    this.#report = report;
    this.#guarded(() => {
      if (directoryMode !== null) makeWithParents(watched.path, directoryMode);
      this.#look({ isFirst: true });
    });
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }

  #look({ isFirst = false, hasChanged = false }): void {
    const { test, path } = this.#watched;
    const old = this.#watchers;
    this.#watchers = [];
    for (let step = path; step !== '/'; step = dirname(step)) {
      const matters = (name: string): boolean =>
        test === 'PathExistsGlob' ? matchesGlob(name, basename(step)) : name === basename(step);
      const parents = test === 'PathExistsGlob' && isGlob(dirname(step)) ? expandGlob(dirname(step)) : [dirname(step)];
      for (const parent of parents) this.#watch(parent, (name) => matters(name) && this.#look({}));
    }
    if (!test.startsWith('PathExists')) this.#watch(path, () => this.#look({ hasChanged: true }));
    for (const watcher of old) watcher.close();

    const inode = attempt(() => statSync(path).ino);
    const isMet = {
      PathExists: () => inode !== undefined,
      PathExistsGlob: () => expandGlob(path).length > 0,
      DirectoryNotEmpty: () => listDirectory(path).some((name) => !name.startsWith('.')),
      PathChanged: () => hasChanged || (!isFirst && inode !== this.#inode),
      PathModified: () => hasChanged || (!isFirst && inode !== this.#inode),
    }[test]();
    this.#inode = inode;
    if (isMet) this.#reportAfter(test === 'PathChanged' ? QUIET_TIME : 0);
  }

  #watch(path: string, onChange: (name: string) => unknown): void {
    try {
      const watcher = watch(path, (_kind, name) => this.#guarded(() => onChange(name ?? '')));
      this.#watchers.push(watcher.on('error', (error) => this.#reportAfter(0, error)));
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
    }
  }

  #guarded(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.#reportAfter(0, error);
    }
  }

  /** Never at once, or a unit that cannot start would keep the daemon in a loop. */
  #reportAfter(delay: number, error?: unknown): void {
    const problem = error ? `${this.#watched.path} cannot be watched: ${describeError(error)}` : undefined;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#report(problem), delay);
  }
}
