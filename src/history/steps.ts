import type { AnyActorRef, AnyEventObject, AnyMachineSnapshot, AnyTransitionDefinition, InspectionEvent } from 'xstate';

/** All that one actor did with one event. */
export interface ChartStep<Snapshot = AnyMachineSnapshot> {
  readonly actor: AnyActorRef;
  readonly event: AnyEventObject;
  readonly transitions: readonly AnyTransitionDefinition[];
  readonly before: Snapshot;
  readonly after: Snapshot;
}

/**
 * Gathers XState's microsteps into steps. XState announces a snapshot only after all that it set off in other actors,
 * so a step is handed over at the first sign that it is complete, and causes come before their effects.
 */
export class StepTracker {
  readonly #onStep: (step: ChartStep) => void;
  #pending: ChartStep | null = null;

  constructor(onStep: (step: ChartStep) => void) {
    this.#onStep = onStep;
  }

  inspect(inspection: InspectionEvent): void {
    if (inspection.type === '@xstate.event' || inspection.type === '@xstate.snapshot') return this.flush();
    if (inspection.type !== '@xstate.microstep') return;
    const actor = inspection.actorRef as AnyActorRef;
    const { event, _transitions: transitions } = inspection;
    const before = actor.getSnapshot() as AnyMachineSnapshot | undefined;
    const after = inspection.snapshot as AnyMachineSnapshot;
    if (!before || after.status !== 'active') return;
    const begun = this.#pending?.actor === actor ? this.#pending : { actor, event, before, transitions: [] };
    this.#pending = { ...begun, transitions: [...begun.transitions, ...transitions], after };
  }

  flush(): void {
    const step = this.#pending;
    this.#pending = null;
    if (step?.actor.getSnapshot()?.status === 'active') this.#onStep(step);
  }
}
