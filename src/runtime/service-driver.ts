import { randomUUID } from 'node:crypto';
import type { ServiceConfig } from '../../machines/service/config.ts';
import type { ServiceEffect } from '../../machines/service/effects.ts';
import { describeError } from '../system/errors.ts';
import { removePath } from '../system/guarded-paths.ts';
import { monotonicNow } from '../system/host.ts';
import type { Environment, Layout } from '../system/layout.ts';
import { splitAssignment } from '../units/syntax/variables.ts';
import type { LentSocket } from './activators/socket-driver.ts';
import type { ServiceActor } from './actor-tree.ts';
import type { ProcessNews } from './keeper/events.ts';
import type { UnitKeepers } from './keeper/unit-keepers.ts';
import { inheritable } from './manager-environment.ts';
import type { Scheduler } from './scheduler.ts';
import { ServiceWatchers } from './service-watchers.ts';
import { removeRuntimeDirectories } from './spawn/directories.ts';
import { planSpawn } from './spawn/steps.ts';
import { mainInPidFile, translateProbeEnd, translateNews, type NewsSubject } from './service-news.ts';

/** What the runtime, and not the chart, knows of a service's present run. */
export interface Run {
  readonly invocationId: string;
  reloadSignalledAt: number;
  lastWarning?: string;
}

export interface DriverParts {
  readonly layout: Layout;
  readonly inherited: Environment;
  readonly keepers: UnitKeepers;
  readonly scheduler: Scheduler;
  environment(): ReadonlyMap<string, string>;
  socketsOf(unit: string): LentSocket[];
  warn(unit: string, message: string): void;
}

/** Turns the service chart's effects into keeper requests, and the keepers' news into its events. It decides nothing. */
export class ServiceDriver {
  readonly runs = new Map<string, Run>();
  readonly dynamicIds = new Map<string, number>();
  readonly #parts: DriverParts;
  readonly #watchers = new ServiceWatchers();

  constructor(parts: DriverParts) {
    this.#parts = parts;
  }

  perform(actor: ServiceActor, effect: ServiceEffect): void {
    const { keepers, scheduler, layout, warn } = this.#parts;
    const unit = actor.id;
    const tidy = (what: string, remove: () => void): void => {
      try {
        remove();
      } catch (error) {
        warn(unit, `Cannot remove ${what}: ${describeError(error)}`);
      }
    };
    switch (effect.type) {
      case 'beginRun':
        return void this.runs.set(unit, { invocationId: randomUUID().replaceAll('-', ''), reloadSignalledAt: 0 });
      case 'spawn':
        return this.#spawn(actor, effect);
      case 'adopt':
        return keepers.ask(unit, 'adopt', effect.id, effect.pid);
      case 'signal':
        for (const signal of effect.signals)
          keepers.ask(unit, 'signal', signal, Number(effect.wholeTree), ...effect.ids);
        return;
      case 'signalReload':
        Object.assign(this.runs.get(unit) ?? {}, { reloadSignalledAt: monotonicNow() });
        return keepers.ask(unit, 'signal', effect.signal, 0, effect.id);
      case 'readPidFile':
        return actor.send({ type: 'pidFile.read', mainCandidate: mainInPidFile(this.#subject(actor)) });
      case 'watchBusName':
        return this.#watchBus(actor);
      case 'unwatchBusName':
        return this.#watchers.cancel('bus', unit);
      case 'probe':
        return this.#watchers.probe(actor, effect.probe);
      case 'cancelProbe':
        return this.#watchers.cancel('probe', unit);
      case 'removePidFile':
        return tidy(effect.path, () => removePath(effect.path));
      case 'removeRuntimeDirectories':
        return tidy('RuntimeDirectory=', () => removeRuntimeDirectories(effect.context.config.execution, layout));
      case 'watchDescriptors':
        return keepers.ask(unit, 'watch-held', ...effect.numbers);
      case 'closeDescriptors':
        return keepers.ask(unit, 'close-held', ...effect.numbers);
      case 'postpone':
        return scheduler.postpone(actor, effect.delays, effect.by);
      case 'warn':
        return this.#warnOnce(unit, effect.message);
    }
  }

  deliver(actor: ServiceActor, news: ProcessNews, populated: boolean): void {
    const verdict = translateProbeEnd(news, actor.getSnapshot().context);
    if (verdict) actor.send(verdict);
    const event = translateNews(news, populated, this.#subject(actor));
    if (event) actor.send(event);
  }

  /** Opens again the connections that died with the daemon before. */
  resume(actor: ServiceActor): void {
    const snapshot = actor.getSnapshot();
    const { config, probe, main } = snapshot.context;
    const target = probe && config[probe.role];
    if (target) this.#watchers.probe(actor, target);
    if (config.type === 'dbus' && main && !snapshot.matches({ lifecycle: 'deactivating' })) this.#watchBus(actor);
  }

  forget(unit: string): void {
    for (const what of ['bus', 'probe'] as const) this.#watchers.cancel(what, unit);
  }

  /** A service can cause the same warning as fast as it can send. */
  #warnOnce(unit: string, message: string): void {
    const run = this.runs.get(unit);
    if (run?.lastWarning !== message) this.#parts.warn(unit, message);
    if (run) run.lastWarning = message;
  }

  #subject(actor: ServiceActor): NewsSubject {
    const { keepers, warn } = this.#parts;
    return {
      context: actor.getSnapshot().context,
      keeper: keepers.records.get(actor.id)?.pid ?? -1,
      reloadSignalledAt: this.runs.get(actor.id)?.reloadSignalledAt ?? 0,
      warn: (message) => warn(actor.id, message),
    };
  }

  #watchBus(actor: ServiceActor): void {
    const { config } = actor.getSnapshot().context;
    const variables = [...this.#baseVariables(config), ...config.execution.environment.map(splitAssignment)];
    this.#watchers.watchBus(actor, Object.fromEntries(variables), this.#parts.layout.userMode);
  }

  #baseVariables({ type, execution }: ServiceConfig): [string, string][] {
    const { environment, inherited } = this.#parts;
    const patterns = execution.inheritEnvironment ? ['*'] : type === 'dbus' ? ['DBUS_*_BUS_ADDRESS'] : [];
    return [...environment(), ...(patterns.length > 0 ? inheritable(inherited, patterns) : [])];
  }

  #spawn(actor: ServiceActor, effect: Extract<ServiceEffect, { type: 'spawn' }>): void {
    const { keepers, layout, inherited, socketsOf } = this.#parts;
    const { name, config, populated } = effect.context;
    const { id, step } = effect.process;
    const role = step === 'start' && config.type !== 'forking' ? 'main' : 'control';
    const warn = (message: string): void => this.#parts.warn(name, message);
    const variables = this.#baseVariables(config);
    variables.push(['INVOCATION_ID', this.runs.get(name)?.invocationId ?? '']);
    if (config.notifyAccess !== 'none' && (step === 'start' || config.notifyAccess !== 'main')) {
      variables.push(['NOTIFY_SOCKET', keepers.address(name, 'listen')]);
    }
    try {
      const steps = planSpawn(effect, {
        layout,
        inherited,
        variables,
        sockets: socketsOf(name),
        dynamicIds: this.dynamicIds,
        warn,
      });
      keepers.keepSession(name, config.execution.keepSession);
      keepers.spawn(name, id, role === 'main' && config.type === 'exec', steps.flat());
    } catch (error) {
      warn(`Cannot start a process: ${describeError(error)}`);
      if (step === 'readiness' || step === 'liveness')
        actor.send({ type: 'probe.ended', problem: 'it could not be run' });
      else actor.send({ type: `${role}.exited`, exit: null, populated, mainCandidate: null });
    }
  }
}
