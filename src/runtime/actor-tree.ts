import {
  createActor,
  type Actor,
  type AnyActorRef,
  type EventObject,
  type InspectionEvent,
  type Snapshot,
} from 'xstate';
import type { ManagerContext, ManagerInput } from '../../machines/manager/context.ts';
import type { ManagerEffect } from '../../machines/manager/effects.ts';
import { managerMachine } from '../../machines/manager/machine.ts';
import type { ServiceConfig } from '../../machines/service/config.ts';
import type { serviceMachine } from '../../machines/service/machine.ts';
import type { ActivatorConfig } from '../../machines/unit/definition.ts';
import { MANAGER_ID } from '../../machines/unit/protocol.ts';
import { StepTracker, type ChartStep } from '../history/steps.ts';
import type { SocketActor } from './activators/socket-driver.ts';
import type { Scheduler } from './scheduler.ts';

export type ServiceActor = Actor<typeof serviceMachine>;

export type UnitConfig = ServiceConfig | ActivatorConfig;

export interface TreeListener {
  unitStep(step: ChartStep): void;
  managerStep(step: ChartStep): void;
  unitEffect(actor: AnyActorRef, effect: EventObject): void;
  managerEffect(effect: ManagerEffect): void;
  /** The manager replaces the actor. Its processes are the listener's to deal with. */
  unitCrashed(unit: string, error: unknown): void;
}

/** The manager's actor and its children, with one listener for all that they do and ask. */
export class ActorTree {
  readonly manager: Actor<typeof managerMachine>;
  readonly scheduler: Scheduler;
  readonly #listener: TreeListener;
  readonly #steps: StepTracker;

  constructor(input: ManagerInput, scheduler: Scheduler, listener: TreeListener, snapshot?: Snapshot<unknown>) {
    this.scheduler = scheduler;
    this.#listener = listener;
    this.#steps = new StepTracker((step) =>
      step.actor.id === MANAGER_ID ? listener.managerStep(step) : listener.unitStep(step),
    );
    const inspect = (inspection: InspectionEvent): void => {
      if (inspection.type === '@xstate.actor') this.#watch(inspection.actorRef as AnyActorRef);
      else this.#steps.inspect(inspection);
      if (inspection.type === '@xstate.event') scheduler.catchUp(inspection.actorRef as AnyActorRef);
    };
    this.manager = createActor(managerMachine, { id: MANAGER_ID, systemId: MANAGER_ID, input, snapshot, inspect });
    scheduler.install(this.manager);
  }

  get context(): ManagerContext {
    return this.manager.getSnapshot().context;
  }

  actorOf(unit: string): AnyActorRef | undefined {
    return (this.manager.getSnapshot().children as Record<string, AnyActorRef | undefined>)[unit];
  }

  serviceOf(unit: string): ServiceActor | undefined {
    const actor = this.actorOf(unit);
    return actor?.src === 'service' ? (actor as ServiceActor) : undefined;
  }

  socketOf(unit: string): SocketActor | undefined {
    const actor = this.actorOf(unit);
    return actor?.src === 'socket' ? (actor as SocketActor) : undefined;
  }

  /** The settings that a unit was last started with. A target has none. */
  configOf(unit: string): UnitConfig | undefined {
    return this.actorOf(unit)?.getSnapshot().context.config;
  }

  #watch(actor: AnyActorRef): void {
    actor.on('*', (effect: EventObject) => {
      this.#steps.flush();
      if (actor.id === MANAGER_ID) this.#listener.managerEffect(effect as ManagerEffect);
      else this.#listener.unitEffect(actor, effect);
    });
    if (actor.id !== MANAGER_ID) actor.subscribe({ error: (error) => this.#listener.unitCrashed(actor.id, error) });
  }
}
