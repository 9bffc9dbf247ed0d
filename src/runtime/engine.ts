import type { EventEmitter } from 'node:events';
import type { AnyMachineSnapshot } from 'xstate';
import type { ManagerContext, ManagerInput } from '../../machines/manager/context.ts';
import type { Ending, ManagerEffect } from '../../machines/manager/effects.ts';
import { isAtRest } from '../../machines/manager/world.ts';
import type { ServiceContext } from '../../machines/service/context.ts';
import { SIGNAL } from '../../machines/service/outcome.ts';
import { formatEntry } from '../history/entry.ts';
import { History, type NumberedEntry } from '../history/history.ts';
import type { Origins } from '../history/narrate.ts';
import type { ChartStep } from '../history/steps.ts';
import { logPath } from '../logs/files.ts';
import { printable } from '../system/bytes.ts';
import { describeError } from '../system/errors.ts';
import type { Environment, Layout } from '../system/layout.ts';
import { findUnmet } from '../units/conditions.ts';
import type { Catalog } from '../units/loading/catalog.ts';
import type { ManagerConfig } from '../units/manager-config.ts';
import { typeOf } from '../units/name.ts';
import { ActorTree } from './actor-tree.ts';
import { systemClock } from './clock.ts';
import { Definitions } from './definitions.ts';
import type { KeeperConnection } from './keeper/connection.ts';
import type { OutputNews } from './keeper/events.ts';
import { UnitKeepers } from './keeper/unit-keepers.ts';
import { baseEnvironment } from './manager-environment.ts';
import { Recorder } from './recorder.ts';
import { Scheduler } from './scheduler.ts';
import { ServiceDriver } from './service-driver.ts';
import { Committer, type Position } from './state/committer.ts';
import type { Journal } from './state/journal.ts';
import { restoreRest, restoreSnapshot, type Saved } from './state/restore.ts';
import { allKeys, definitionKeys, differences, savedValue, type Live } from './state/save.ts';
import { Tickets } from './tickets.ts';

export interface EngineEvents {
  output: [unit: string, output: OutputNews];
  /** `isNews` is false for an entry that leaves SubState as it was. */
  entry: [unit: string, entry: NumberedEntry, isNews: boolean];
  warning: [unit: string | null, message: string];
  signal: [signal: number, sender: number];
  /** These units may look different now. It comes once for each commit. */
  changed: [units: ReadonlySet<string>];
  stopped: [ending: Ending];
}

export interface EngineOptions {
  readonly layout: Layout;
  readonly inherited: Environment;
  readonly config: ManagerConfig;
  readonly catalog: Catalog;
  readonly connection: KeeperConnection;
  readonly journal: Journal;
  readonly events: EventEmitter<EngineEvents>;
  readonly exitWith: string | null;
  /** Whether keepers send what services print, beside logging it. */
  readonly echo: boolean;
}

/** Only a timer that finds fault needs to be sure that the service's answer is not already on its way. */
const JUDGING = /^(watchdog|timeout\w+|runtimeMax)$/;

/** Wires the actors to the parts that act for them, record them and save them. */
export class Engine implements Live {
  readonly tree: ActorTree;
  readonly definitions: Definitions;
  readonly driver: ServiceDriver;
  readonly keepers: UnitKeepers;
  readonly recorder: Recorder;
  readonly committer: Committer;
  readonly tickets = new Tickets();
  readonly addedEnvironment = new Map<string, string>();
  #config: ManagerConfig;
  #baseEnvironment: ReadonlyMap<string, string>;
  readonly #options: EngineOptions;
  #touched = new Set<string>();
  #settled: ManagerContext;
  #hasStopped = false;

  constructor(options: EngineOptions, position: Position, saved?: Saved) {
    const { layout, inherited, config, catalog, journal, connection, events, exitWith, echo } = options;
    this.#options = options;
    this.#config = config;
    this.#baseEnvironment = baseEnvironment(layout, config, inherited);
    const committer = new Committer(
      journal,
      connection,
      {
        settle: () => this.#settle(),
        keys: () => allKeys(this),
        valueOf: (key) => savedValue(this, key),
        warn: (message) => events.emit('warning', null, message),
      },
      position,
    );
    this.committer = committer;
    this.keepers = new UnitKeepers({
      request: (unit, verb, fields) => committer.request(unit, verb, fields),
      logSettings: (unit) => [logPath(layout, unit), this.#config.logMaxSize, this.#config.logOldFiles, Number(echo)],
      changed: (unit) => this.touch(unit, 'keeper'),
    });
    this.definitions = new Definitions(catalog, {
      loaded: (definitions) => this.tree.manager.send({ type: 'units.loaded', definitions }),
      warn: (unit, message) => events.emit('warning', unit, message),
    });
    const history = new History((unit, number) => committer.touch(`history/${unit}/${number}`));
    this.recorder = new Recorder(history, (unit, entry, isNews) => {
      if (isNews) this.#note(unit, formatEntry(entry));
      this.touch(unit, 'unit');
      events.emit('entry', unit, entry, isNews);
    });
    const scheduler = new Scheduler(systemClock, ({ id }, { delay }, fire) =>
      JUDGING.test(delay) ? this.keepers.flush(id, fire) : fire(),
    );
    const [environment, warn] = [() => this.environment, this.warn.bind(this)];
    this.driver = new ServiceDriver({ layout, inherited, keepers: this.keepers, scheduler, environment, warn });

    const input: ManagerInput = { exitWith, shutdownTimeout: config.shutdownTimeout };
    this.tree = new ActorTree(
      input,
      scheduler,
      {
        unitStep: (step) => this.#onUnitStep(step),
        managerStep: () => committer.touch('manager'),
        serviceEffect: (actor, effect) => this.driver.perform(actor, effect),
        managerEffect: (effect) => this.#perform(effect),
        unitCrashed: (unit, error) => this.#onCrash(unit, error),
      },
      saved && restoreSnapshot(saved, input, this.definitions),
    );
    if (this.tree.manager.getSnapshot().status === 'error') throw this.tree.manager.getSnapshot().error;
    this.#settled = this.tree.context;
    if (saved) restoreRest(saved, this);
    this.tree.manager.start();
  }

  /** For an engine that was restored: catches up with what changed while there was no daemon. */
  resume(): void {
    this.definitions.refresh();
    for (const unit of this.keepers.records.keys()) this.touch(unit, 'keeper');
    this.committer.schedule();
  }

  get config(): ManagerConfig {
    return this.#config;
  }

  set config(config: ManagerConfig) {
    this.#config = config;
    this.#baseEnvironment = baseEnvironment(this.#options.layout, config, this.#options.inherited);
    this.definitions.catalog.defaults = config.defaults;
    this.keepers.reconfigure();
  }

  /** The variables that every service gets. */
  get environment(): ReadonlyMap<string, string> {
    return this.addedEnvironment.size === 0
      ? this.#baseEnvironment
      : new Map([...this.#baseEnvironment, ...this.addedEnvironment]);
  }

  /** A warning about a service goes into its log too. */
  warn(unit: string | null, message: string): void {
    if (unit !== null) this.#note(unit, message);
    this.#options.events.emit('warning', unit, message);
  }

  /** Marks a unit to be saved, and to be released and unloaded if it has come to rest. */
  touch(unit: string, table: 'unit' | 'keeper'): void {
    this.#touched.add(unit);
    this.committer.touch(`${table}/${unit}`);
  }

  signalEverything(...signals: number[]): void {
    for (const [unit, { populated }] of this.keepers.records) {
      if (populated) for (const signal of signals) this.keepers.ask(unit, 'signal', signal, 1);
    }
  }

  #note(unit: string, text: string): void {
    if (typeOf(unit) === 'service') this.keepers.ask(unit, 'note', printable(text));
  }

  #originsOf(unit: string): Origins {
    return this.definitions.peek(unit).origins;
  }

  #onUnitStep(step: ChartStep): void {
    const unit = step.actor.id;
    const [{ config: old }, { config }] = [step.before.context, step.after.context] as [ServiceContext, ServiceContext];
    if (config !== old) this.committer.touch(`run-sources/${unit}`);
    if (step.event.type === 'start' && config?.execution.dynamicUser) this.committer.touch('settings');
    this.touch(unit, 'unit');
    this.recorder.step(step, (config && this.definitions.behind(config)?.origins) ?? {});
  }

  #onCrash(unit: string, error: unknown): void {
    const detail = error instanceof Error ? error.stack : describeError(error);
    this.warn(unit, `Its actor threw an exception, so its processes are killed. This is a bug in tend: ${detail}`);
    this.keepers.ask(unit, 'signal', SIGNAL.KILL, 1);
    for (const key of definitionKeys(unit)) this.committer.touch(key);
  }

  #perform(effect: ManagerEffect): void {
    switch (effect.type) {
      case 'answered':
        return this.tickets.answered(effect.answers);
      case 'jobFinished': {
        const { job, result, culprit } = effect;
        const snapshot = this.#snapshotOf(job.unit);
        if (snapshot) this.recorder.job(job, result, culprit, snapshot, this.#originsOf(job.unit));
        const entries = this.recorder.history.of(job.unit);
        this.#touched.add(job.unit);
        return this.tickets.finished({
          job,
          result,
          reason: entries.findLast(({ decisive }) => decisive || job.type === 'reload'),
        });
      }
      case 'checkConditions': {
        const { unit, id } = effect.job;
        const unmet = findUnmet(effect.conditions, this.environment);
        const snapshot = this.#snapshotOf(unit);
        if (snapshot) this.recorder.conditions(unit, snapshot, unmet, this.#originsOf(unit));
        const verdict = !unmet ? 'met' : unmet.assert ? 'assertion-failed' : 'unmet';
        return this.tree.manager.send({ type: 'conditions.checked', unit, job: id, verdict });
      }
      case 'warn':
        return this.warn(effect.unit, effect.message);
      case 'terminateLeftovers':
        return this.signalEverything(SIGNAL.TERM, SIGNAL.CONT);
    }
  }

  #snapshotOf(unit: string): AnyMachineSnapshot | undefined {
    return this.tree.actorOf(unit)?.getSnapshot() as AnyMachineSnapshot | undefined;
  }

  /** Lets go of what has come to rest, and finds out what the manager has changed since the last commit. */
  #settle(): void {
    const { tree, keepers, committer } = this;
    const { manager } = tree;
    const redefined = differences('units', this.#settled, tree.context);
    const onceNamed = redefined.flatMap((unit) =>
      Object.values(this.#settled.units.get(unit)?.dependencies ?? {}).flat(),
    );
    const suspects = [...this.#touched, ...redefined, ...onceNamed].filter(
      (unit) => tree.context.units.has(unit) && isAtRest(tree.context, unit),
    );
    const holdsSomething = (unit: string): boolean =>
      Boolean(keepers.records.get(unit)?.populated || tree.serviceOf(unit)?.getSnapshot().context.stored.length);
    const before = tree.context;
    if (suspects.length > 0) {
      const pinned = { has: (unit: string) => holdsSomething(unit) || unit === tree.context.exitWith };
      manager.send({ type: 'units.collect', suspects, pinned });
    }
    for (const unit of differences('units', before, tree.context)) {
      this.definitions.forget(unit);
      this.driver.runs.delete(unit);
      this.recorder.unloaded(unit);
      redefined.push(unit);
    }
    for (const unit of redefined) for (const key of definitionKeys(unit)) committer.touch(key);
    const rejobbed = differences('jobs', this.#settled, tree.context);
    for (const unit of rejobbed) committer.touch(`job/${unit}`);
    for (const unit of this.#touched) keepers.releaseIf(unit, () => !holdsSomething(unit) && this.#isQuiet(unit));

    const isSweeping = manager.getSnapshot().matches({ lifecycle: 'sweeping' });
    if (isSweeping && ![...keepers.records.values()].some(({ populated }) => populated))
      manager.send({ type: 'leftovers.gone' });
    const changed = new Set([...this.#touched, ...redefined, ...rejobbed]);
    this.#settled = tree.context;
    this.#touched = new Set();
    this.#options.events.emit('changed', changed);
    const { ending } = tree.context;
    if (this.#hasStopped || !ending || !manager.getSnapshot().matches({ lifecycle: 'stopped' })) return;
    this.#hasStopped = true;
    this.#options.events.emit('stopped', ending);
  }

  /** Whether no command is about to run. A keeper is kept through a restart, which spares forking another. */
  #isQuiet(unit: string): boolean {
    const snapshot = this.tree.serviceOf(unit)?.getSnapshot();
    const waits =
      !snapshot || snapshot.matches({ lifecycle: 'inactive' }) || snapshot.matches({ lifecycle: { active: 'exited' } });
    return waits && !this.tree.context.jobs.has(unit);
  }
}
