import type { ServiceEffect } from '../../machines/service/effects.ts';
import { hookRules } from '../../machines/service/restart-rules.ts';
import type { UnitDefinition } from '../../machines/unit/definition.ts';
import { capitalize, type HistoryEntry } from '../history/entry.ts';
import { narrate, type ServiceSnapshot } from '../history/narrate.ts';
import type { ChartStep } from '../history/steps.ts';
import { countsUnder } from '../model/service-model.ts';
import type { LoadedService } from '../model/unit-file.ts';
import { ActorTree, type ServiceActor } from '../runtime/actor-tree.ts';
import { parseNotification } from '../runtime/notification.ts';
import { Scheduler } from '../runtime/scheduler.ts';
import type { ScenarioEvent } from './events.ts';
import { ImaginedProcesses } from './processes.ts';
import { SimulatedTime } from './time.ts';

/** Something that the timeline tells and the chart does not. */
export interface Remark {
  readonly at: number;
  readonly text: string;
}

/** The real manager with one real service actor, on a virtual clock and among imagined processes. */
export class Simulation {
  readonly clock = new SimulatedTime<HistoryEntry | Remark>();
  readonly actor: ServiceActor;
  readonly scheduler: Scheduler;
  readonly #tree: ActorTree;
  readonly #processes: ImaginedProcesses;

  constructor(unit: LoadedService) {
    // A responsive process would have pinged in time. To leave its pings out spares a day's simulation thousands.
    this.scheduler = new Scheduler(this.clock, (_actor, { delay }, fire) => {
      if (delay !== 'watchdog' || !this.#processes.isResponsive) fire();
    });
    this.#tree = new ActorTree({ exitWith: null, shutdownTimeout: Infinity }, this.scheduler, {
      unitStep: (step) => {
        const entry = narrate(step as ChartStep<ServiceSnapshot>, unit.origins, this.clock.elapsed);
        if (entry) this.clock.timeline.push(entry);
      },
      managerStep: () => undefined,
      unitEffect: (actor, emitted) => {
        const effect = emitted as ServiceEffect;
        if (effect.type === 'postpone') this.scheduler.postpone(actor, effect.delays, effect.by);
        else this.#processes.perform(effect);
      },
      managerEffect: (effect) => {
        if (effect.type !== 'answered') return;
        for (const answer of effect.answers) if ('message' in answer) this.remark(answer.message);
      },
      unitCrashed: (_unit, error) => {
        throw error;
      },
    });
    const { manager } = this.#tree;
    manager.start();
    manager.send({ type: 'units.loaded', definitions: [alone(unit)] });
    manager.send({ type: 'boot', requests: [] });
    this.actor = this.#tree.serviceOf(unit.name) as ServiceActor;
    this.#processes = new ImaginedProcesses(this.actor, this.clock);
  }

  get isResponsive(): boolean {
    return this.#processes.isResponsive;
  }

  /** Gives false if the event needs a main process, and there is none. */
  apply(event: Exclude<ScenarioEvent, { kind: 'wait' | 'every' }>): boolean {
    const unit = this.actor.id;
    const { main } = this.#processes;
    if (event.kind === 'habit') this.#processes.habits.set(event.step, event.habit);
    else if (event.kind === 'request') {
      const { type } = event;
      this.#tree.manager.send(
        type === 'reset-failed'
          ? { type: 'units.resetFailed', units: [unit] }
          : { type: 'jobs.request', requests: [{ unit, type, mode: 'replace', origin: 'manager' }] },
      );
    } else if (main === undefined) return false;
    else if (event.kind === 'end') this.#processes.end(main, event.exit);
    else if (event.kind === 'freeze') {
      if (this.isResponsive) this.remark('the main process hung.');
      this.#processes.freeze(main);
    } else {
      const surroundings = { isOwnProcess: () => false, reloadSignalledAt: 0 };
      this.#processes.notify(parseNotification(Buffer.from(event.text), surroundings));
    }
    return true;
  }

  runFor(length: number): void {
    this.clock.runUntil(this.clock.elapsed + length, () => this.#identify());
  }

  remark(text: string): void {
    this.clock.timeline.push({ at: this.clock.elapsed, text: capitalize(text) });
  }

  /** Counters that only grow are left out, except as far as a limit or RestartSteps= reads them. */
  #identify(): string {
    const { value, context } = this.actor.getSnapshot();
    const { config, main, control, hook, probe, restarts, forgiven, ...rest } = context;
    const growth = (count: number): number => Math.min(count, config.restartSteps + 1);
    return JSON.stringify([
      value,
      { ...rest, lastProcessId: 0, failureRestarts: 0 },
      [main, control, hook].map((command) => command && [command.step, command.index]),
      [growth(restarts - forgiven), countsUnder(config, context)],
      hook && [growth(hook.restarts - hook.forgiven), countsUnder(hookRules(context), hook), hook.timedOut],
      [probe?.role, this.#tree.context.jobs.get(this.actor.id)?.type, this.#processes.all],
    ]);
  }
}

/** Its neighbours, its conditions and its power over the manager belong to a real machine. */
function alone(unit: UnitDefinition): UnitDefinition {
  const harmless = { failureAction: null, successAction: null, startLimitAction: null, stopWhenUnneeded: false };
  return { ...unit, ...harmless, dependencies: {}, conditions: [] };
}
