import type { EventEmitter } from 'node:events';
import type { AnyActorRef, EventObject } from 'xstate';
import type { ManagerContext, ManagerInput } from '../../machines/manager/context.ts';
import type { Ending } from '../../machines/manager/effects.ts';
import type { PathEffect } from '../../machines/path/machine.ts';
import type { ServiceEffect } from '../../machines/service/effects.ts';
import { SIGNAL } from '../../machines/service/outcome.ts';
import type { SocketEffect } from '../../machines/socket/context.ts';
import type { TimerEffect } from '../../machines/timer/machine.ts';
import { formatEntry } from '../history/entry.ts';
import { History, type NumberedEntry } from '../history/history.ts';
import type { ChartStep } from '../history/steps.ts';
import type { Environment, Layout } from '../system/layout.ts';
import type { Catalog } from '../units/loading/catalog.ts';
import type { ManagerConfig } from '../units/manager-config.ts';
import { PathDriver, type PathActor } from './activators/path-driver.ts';
import { SocketDriver, type SocketActor } from './activators/socket-driver.ts';
import { TimerDriver, type TimerActor } from './activators/timer-driver.ts';
import { ActorTree, type ServiceActor, type TreeListener } from './actor-tree.ts';
import { systemClock } from './clock.ts';
import { Definitions } from './definitions.ts';
import { keepHouse } from './housekeeping.ts';
import type { KeeperConnection } from './keeper/connection.ts';
import type { OutputNews, SignalNews } from './keeper/events.ts';
import { UnitKeepers } from './keeper/unit-keepers.ts';
import { performForManager } from './manager-driver.ts';
import { baseEnvironment } from './manager-environment.ts';
import { Recorder } from './recorder.ts';
import { Scheduler } from './scheduler.ts';
import { ServiceDriver } from './service-driver.ts';
import { Committer, type Position, type Saveable } from './state/committer.ts';
import type { Journal } from './state/journal.ts';
import { restoreRest, restoreSnapshot, type Saved } from './state/restore.ts';
import { allKeys, definitionKeys, savedValue, type Live } from './state/save.ts';
import { Receipts } from './receipts.ts';
import { UnitLogs } from './unit-logs.ts';

export interface EngineEvents {
  output: [unit: string, output: OutputNews];
  /** `isNews` is false for an entry that leaves SubState as it was. */
  entry: [unit: string, entry: NumberedEntry, isNews: boolean];
  warning: [unit: string | null, message: string];
  signal: [news: SignalNews];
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
  /** When the root keeper began, in milliseconds since 1970. */
  readonly startedAt: number;
  /** Whether keepers send what services print, beside logging it. */
  readonly echo: boolean;
}

/** Only a timer that finds fault needs to be sure that the service's answer is not already on its way. */
const JUDGING = /^(watchdog|timeout\w+|\w+PhaseLimit|(hookR|r)untimeMax|probeTimeout)$/;
/** These only close a window, which nothing notices until the unit's next event. */
const LAZY = ['startLimitInterval', 'triggerLimitInterval', 'stableAfter', 'hookStableAfter'];

/** Wires the actors to the parts that act for them, record them and save them. */
export class Engine implements Live {
  readonly layout: Layout;
  readonly startedAt: number;
  readonly tree: ActorTree;
  readonly definitions: Definitions;
  readonly driver: ServiceDriver;
  readonly sockets: SocketDriver;
  readonly keepers: UnitKeepers;
  readonly recorder: Recorder;
  readonly committer: Committer;
  readonly receipts = new Receipts();
  readonly addedEnvironment = new Map<string, string>();
  readonly #timers: TimerDriver;
  readonly #paths = new PathDriver();
  readonly #logs: UnitLogs;
  readonly #options: EngineOptions;
  #config: ManagerConfig;
  #baseEnvironment: ReadonlyMap<string, string>;
  #touched = new Set<string>();
  #settled: ManagerContext;
  #hasStopped = false;

  constructor(options: EngineOptions, position: Position, saved?: Saved) {
    const { layout, inherited, config, catalog, journal, connection, events, exitWith, echo } = options;
    this.layout = layout;
    this.startedAt = options.startedAt;
    this.#options = options;
    this.#config = config;
    this.#baseEnvironment = baseEnvironment(layout, config, inherited);
    this.#logs = new UnitLogs(this, events, echo);
    this.committer = new Committer(journal, connection, this.#asSaveable(), position);
    this.keepers = new UnitKeepers({
      request: (unit, verb, fields) => this.committer.request(unit, verb, fields),
      logSettings: (unit) => this.#logs.settings(unit),
      changed: (unit) => this.touch(unit, 'keeper'),
    });
    this.definitions = new Definitions(catalog, {
      loaded: (definitions) => this.tree.manager.send({ type: 'units.loaded', definitions }),
      warn: (unit, message) => events.emit('warning', unit, message),
    });
    const history = new History((unit, number) => this.committer.touch(`history/${unit}/${number}`));
    this.recorder = new Recorder(history, (unit, entry, isNews) => {
      if (isNews) this.#logs.note(unit, formatEntry(entry));
      this.touch(unit, 'unit');
      events.emit('entry', unit, entry, isNews);
    });
    const scheduler = new Scheduler(
      systemClock,
      ({ id }, { delay }, fire) => (JUDGING.test(delay) ? this.keepers.flush(id, fire) : fire()),
      LAZY,
    );
    this.sockets = new SocketDriver(this);
    this.#timers = new TimerDriver(this);
    this.driver = new ServiceDriver({
      ...{ layout, inherited, scheduler, keepers: this.keepers, warn: this.warn },
      environment: () => this.environment,
      socketsOf: (unit) => this.sockets.lentTo(unit),
    });

    const input: ManagerInput = { exitWith, shutdownTimeout: config.shutdownTimeout };
    this.tree = new ActorTree(
      input,
      scheduler,
      this.#asListener(),
      saved && restoreSnapshot(saved, input, this.definitions),
    );
    if (this.tree.manager.getSnapshot().status === 'error') throw this.tree.manager.getSnapshot().error;
    this.#settled = this.tree.context;
    if (saved) restoreRest(saved, this);
    this.tree.manager.start();
  }

  /** For an engine that was restored: takes up what only a daemon can watch, and what changed while there was none. */
  resume(): void {
    for (const [unit, { kind }] of this.tree.context.units) {
      const actor = this.tree.actorOf(unit);
      if (kind === 'service') this.driver.resume(actor as ServiceActor);
      if (kind === 'socket') this.sockets.resume(actor as SocketActor);
      if (kind === 'path') this.#paths.resume(actor as PathActor);
    }
    this.definitions.refresh();
    for (const unit of this.keepers.records.keys()) this.touch(unit, 'keeper');
    this.committer.schedule();
  }

  get config(): ManagerConfig {
    return this.#config;
  }

  set config(config: ManagerConfig) {
    this.#config = config;
    this.#baseEnvironment = baseEnvironment(this.layout, config, this.#options.inherited);
    this.definitions.catalog.defaults = config.defaults;
    for (const unit of this.keepers.records.keys()) this.keepers.reconfigure(unit);
  }

  /** The variables that every service gets. */
  get environment(): ReadonlyMap<string, string> {
    return this.addedEnvironment.size === 0
      ? this.#baseEnvironment
      : new Map([...this.#baseEnvironment, ...this.addedEnvironment]);
  }

  /** A warning about a unit goes into its log too. */
  readonly warn = (unit: string | null, message: string): void => {
    if (unit !== null) this.#logs.note(unit, message);
    this.#options.events.emit('warning', unit, message);
  };

  /** Marks a unit to be saved, and to be released and unloaded if it has come to rest. */
  touch(unit: string, table: 'unit' | 'keeper' | 'job'): void {
    this.#touched.add(unit);
    this.committer.touch(`${table}/${unit}`);
  }

  signalEverything(...signals: number[]): void {
    for (const [unit, { populated }] of this.keepers.records) {
      if (populated) for (const signal of signals) this.keepers.ask(unit, 'signal', signal, 1);
    }
  }

  #asSaveable(): Saveable {
    return {
      settle: () => this.#settle(),
      keys: () => allKeys(this),
      valueOf: (key) => savedValue(this, key),
      warn: (message) => this.warn(null, message),
    };
  }

  #asListener(): TreeListener {
    return {
      unitStep: (step) => this.#onUnitStep(step),
      managerStep: () => this.committer.touch('manager'),
      unitEffect: (actor, effect) => this.#performForUnit(actor, effect),
      managerEffect: (effect) => performForManager(this, effect),
      unitCrashed: (unit, error) => this.#onCrash(unit, error),
    };
  }

  #onUnitStep(step: ChartStep): void {
    const unit = step.actor.id;
    const config = this.tree.configOf(unit);
    if (config !== step.before.context.config) {
      this.committer.touch(`run-sources/${unit}`);
      this.keepers.reconfigure(unit);
    }
    if (step.event.type === 'start' && config && 'execution' in config && config.execution.dynamicUser)
      this.committer.touch('settings');
    this.touch(unit, 'unit');
    this.recorder.step(step, (config && this.definitions.behind(config)?.origins) ?? {});
  }

  #performForUnit(actor: AnyActorRef, effect: EventObject): void {
    if (actor.src === 'service') this.driver.perform(actor as ServiceActor, effect as ServiceEffect);
    if (actor.src === 'socket') this.sockets.perform(actor as SocketActor, effect as SocketEffect);
    if (actor.src === 'timer') this.#timers.perform(actor as TimerActor, effect as TimerEffect);
    if (actor.src === 'path') this.#paths.perform(actor as PathActor, effect as PathEffect);
  }

  #onCrash(unit: string, error: unknown): void {
    const detail = error instanceof Error ? error.stack : String(error);
    this.warn(unit, `Its actor threw an exception, so its processes are killed. This is a bug in tend: ${detail}`);
    if (this.keepers.records.has(unit)) this.keepers.ask(unit, 'signal', SIGNAL.KILL, 1);
    this.driver.forget(unit);
    this.#paths.forget(unit);
    for (const key of definitionKeys(unit)) this.committer.touch(key);
  }

  #settle(): void {
    const { events } = this.#options;
    this.tree.scheduler.fireInstant();
    const changed = keepHouse(this, this.#settled, this.#touched);
    this.#settled = this.tree.context;
    this.#touched = new Set();
    events.emit('changed', changed);
    const { ending } = this.#settled;
    if (this.#hasStopped || !ending || !this.tree.manager.getSnapshot().matches({ lifecycle: 'stopped' })) return;
    this.#hasStopped = true;
    events.emit('stopped', ending);
  }
}
