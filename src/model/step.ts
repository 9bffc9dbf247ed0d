import {
  createEmptyActor,
  type AnyActorScope,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type AnyTransitionDefinition,
  type InspectionEvent,
} from 'xstate';

/** A chart between two events. */
export interface Position<Snapshot = AnyMachineSnapshot> {
  readonly snapshot: Snapshot;
  /** Each pending `after` that can fire, as its event's type and its delay. */
  readonly timers: ReadonlyMap<string, number>;
}

/** All that a chart does with one event. */
export interface ModelStep<Snapshot = AnyMachineSnapshot, Effect = AnyEventObject> extends Position<Snapshot> {
  readonly transitions: readonly AnyTransitionDefinition[];
  readonly effects: readonly Effect[];
  /** What it sends to other actors. */
  readonly sent: readonly { readonly to: string; readonly event: AnyEventObject }[];
  /** The timers that began, or began again. */
  readonly armed: readonly string[];
}

/**
 * Gives a chart one event, with no actor and no clock. XState's own `transition` builds an actor on each call, and
 * does not tell which transitions were taken.
 */
export function takeStep<Snapshot extends AnyMachineSnapshot, Effect = AnyEventObject>(
  { snapshot, timers }: Position<Snapshot>,
  event: AnyEventObject,
): ModelStep<Snapshot, Effect> {
  const pending = new Map(timers);
  pending.delete(event.type);
  return observe(pending, (scope) => snapshot.machine.transition(snapshot, event, scope) as Snapshot);
}

export function firstStep<Snapshot extends AnyMachineSnapshot, Effect = AnyEventObject>(
  machine: AnyStateMachine,
  input: unknown,
): ModelStep<Snapshot, Effect> {
  return observe(new Map(), (scope) => machine.getInitialSnapshot(scope, input) as Snapshot);
}

/** The parameters of XState's built-in actions. */
interface Params {
  readonly event: AnyEventObject;
  readonly delay?: number;
  readonly sendId: string;
  readonly to: { readonly id: string };
}

const self = createEmptyActor();
const ignore = (): void => undefined;

function observe<Snapshot, Effect>(
  timers: Map<string, number>,
  run: (scope: AnyActorScope) => Snapshot,
): ModelStep<Snapshot, Effect> {
  const transitions: AnyTransitionDefinition[] = [];
  const effects: Effect[] = [];
  const sent: { to: string; event: AnyEventObject }[] = [];
  const armed: string[] = [];
  const system = Object.create(self.system) as typeof self.system;
  Object.assign(system, {
    get: (id: string) => ({ id }),
    _sendInspectionEvent(inspection: InspectionEvent) {
      if (inspection.type === '@xstate.microstep') transitions.push(...inspection._transitions);
    },
  });
  const actionExecutor = ({ type, params }: { type: string; params: unknown }): void => {
    const { event, delay = Infinity, sendId, to } = (params ?? {}) as Params;
    if (type === 'xstate.emit') effects.push(event as Effect);
    else if (type === 'xstate.sendTo') sent.push({ to: to.id, event });
    else if (type === 'xstate.cancel') timers.delete(sendId);
    else if (type === 'xstate.raise' && delay < Infinity) {
      timers.set(event.type, delay);
      armed.push(event.type);
    }
  };
  const inert = { id: '', sessionId: '', logger: ignore, defer: ignore, emit: ignore, stopChild: ignore };
  const snapshot = run({ ...inert, self, system, actionExecutor });
  return { snapshot, timers, transitions, effects, sent, armed };
}
