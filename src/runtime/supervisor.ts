import type { EventEmitter } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { waitFor } from 'xstate';
import type { Ending } from '../../machines/manager/effects.ts';
import type { Job, JobRequest } from '../../machines/manager/job.ts';
import { describeError } from '../system/errors.ts';
import type { Layout } from '../system/layout.ts';
import { splitAssignment } from '../units/syntax/variables.ts';
import type { Catalog } from '../units/loading/catalog.ts';
import { stopMarker } from '../units/ssm/apply.ts';
import type { Engine, EngineEvents } from './engine.ts';
import type { Receipt } from './receipts.ts';
import { viewOf, type UnitView } from './view.ts';

export type SystemState = 'initializing' | 'starting' | 'running' | 'degraded' | 'stopping';
export type KillTarget = 'main' | 'control' | 'all';

/** What can be asked of a running manager. */
export class Supervisor {
  readonly engine: Engine;
  readonly events: EventEmitter<EngineEvents>;

  constructor(engine: Engine, events: EventEmitter<EngineEvents>) {
    this.engine = engine;
    this.events = events;
  }

  get catalog(): Catalog {
    return this.engine.definitions.catalog;
  }

  get layout(): Layout {
    return this.catalog.index.layout;
  }

  get state(): SystemState {
    const snapshot = this.engine.tree.manager.getSnapshot();
    const { lifecycle } = snapshot.value;
    if (typeof lifecycle === 'string') return 'stopping';
    const isDegraded = lifecycle.up === 'running' && this.failedUnits().length > 0;
    return isDegraded ? 'degraded' : lifecycle.up;
  }

  loadedUnits(): string[] {
    return [...this.engine.tree.context.units.keys()].sort();
  }

  failedUnits(): string[] {
    return [...this.engine.tree.context.reports.filter(({ state, restart }) => state === 'failed' && !restart).keys()];
  }

  /** Those that have ended, and wait for their restart. */
  recoveringUnits(): string[] {
    return [...this.engine.tree.context.reports.filter(({ restart }) => restart !== undefined).keys()];
  }

  isLoaded(unit: string): boolean {
    return this.engine.tree.context.units.has(unit);
  }

  jobs(): Job[] {
    return [...this.engine.tree.context.jobs.values()].sort((a, b) => a.id - b.id);
  }

  view(unit: string): UnitView {
    return viewOf(this.engine, unit);
  }

  /** Loads the units and queues their jobs. `boot` is for the first requests, which `starting` waits for. */
  request(requests: readonly JobRequest[], type: 'jobs.request' | 'boot' = 'jobs.request'): Receipt[] {
    const { definitions, receipts, tree } = this.engine;
    const resolved = requests.map((request) => ({ ...request, unit: definitions.resolve(request.unit) }));
    definitions.load(resolved.map(({ unit }) => unit));
    for (const request of resolved) if (request.origin === 'manual') this.#rememberStop(request);
    return receipts.ask(() => tree.manager.send({ type, requests: resolved }));
  }

  #rememberStop({ unit, type }: JobRequest): void {
    const marker = stopMarker(this.layout, unit);
    if (!this.engine.definitions.peek(unit).remembersStop) return;
    try {
      mkdirSync(dirname(marker), { recursive: true });
      if (type === 'stop') writeFileSync(marker, '');
      else if (!type.startsWith('try-') && type !== 'reload') rmSync(marker, { force: true });
    } catch (error) {
      this.engine.warn(unit, `Cannot record in ${marker} whether it is stopped: ${describeError(error)}`);
    }
  }

  cancelJobs(ids: readonly number[]): void {
    this.engine.tree.manager.send({ type: 'jobs.cancel', ids });
  }

  resetFailed(units: readonly string[]): void {
    this.engine.tree.manager.send({ type: 'units.resetFailed', units });
  }

  /** Returns whether there was anything to signal. The chart learns only what comes of it. */
  kill(unit: string, signal: number, whom: KillTarget): boolean {
    const { main, control, populated } = this.engine.tree.serviceOf(unit)?.getSnapshot().context ?? {};
    const ids = [whom !== 'control' && main, whom !== 'main' && control].flatMap((process) =>
      process ? [process.id] : [],
    );
    if (ids.length === 0 && !(whom === 'all' && populated)) return false;
    this.engine.keepers.ask(unit, 'signal', signal, Number(whom === 'all'), ...ids);
    return true;
  }

  /** A removal is a name, or an assignment that must match. */
  changeEnvironment(assignments: readonly string[], removals: readonly string[] = []): void {
    const { addedEnvironment, committer } = this.engine;
    for (const assignment of assignments) addedEnvironment.set(...splitAssignment(assignment));
    for (const removal of removals) {
      const [name, value] = splitAssignment(removal);
      if (name === removal || addedEnvironment.get(name) === value) addedEnvironment.delete(name);
    }
    committer.touch('settings');
  }

  /** Resolves when all that these units have done so far is in their logs and in their states. */
  async flush(units: Iterable<string> = this.engine.keepers.records.keys()): Promise<void> {
    await Promise.all([...units].map((unit) => new Promise<void>((done) => this.engine.keepers.flush(unit, done))));
  }

  /** Resolves as soon as `holds` does, or the wait is abandoned. */
  until(holds: () => boolean, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (!signal.aborted && !holds()) return;
        this.events.off('changed', check);
        signal.removeEventListener('abort', check);
        resolve();
      };
      this.events.on('changed', check);
      signal.addEventListener('abort', check);
      check();
    });
  }

  /** Resolves when the manager has begun to end. */
  async ending(): Promise<Ending> {
    const { context } = await waitFor(this.engine.tree.manager, (snapshot) => snapshot.context.ending !== null);
    return context.ending as Ending;
  }

  shutDown(ending: Partial<Ending> & Pick<Ending, 'cause'>): void {
    const complete: Ending = { kind: 'exit', urgency: 'orderly', status: 0, argument: '', ...ending };
    this.engine.tree.manager.send({ type: 'shutdown', ending: complete });
  }

  forceShutdown(): void {
    this.engine.tree.manager.send({ type: 'shutdown.force' });
  }
}
