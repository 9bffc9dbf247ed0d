import type { AnyMachineSnapshot, StateValue } from 'xstate';
import { graphOf } from '../../machines/manager/graph.ts';
import type { Job } from '../../machines/manager/job.ts';
import type { ServiceContext } from '../../machines/service/context.ts';
import type { SocketContext } from '../../machines/socket/context.ts';
import type { TimerContext } from '../../machines/timer/machine.ts';
import type { Relation } from '../../machines/unit/definition.ts';
import { stateNamesOf, type StateNames } from '../../machines/unit/protocol.ts';
import { noFacts, type Facts } from '../history/facts.ts';
import type { NumberedEntry } from '../history/history.ts';
import type { LoadedUnit } from '../units/loading/loaded-unit.ts';
import type { Timer } from './scheduler.ts';
import type { Live } from './state/save.ts';
import { isDown } from '../../machines/manager/world.ts';

/** All that can be said of one unit at one moment. Looking at a unit does not load it. */
export interface UnitView extends Required<StateNames> {
  readonly name: string;
  readonly unit: LoadedUnit;
  /** The definition that the present run began with, which a change to the files does not touch. */
  readonly running: LoadedUnit;
  readonly state: StateValue | null;
  readonly context: ServiceContext | null;
  /** The context of a socket, timer or path. */
  readonly activator: Partial<Omit<SocketContext, 'config'> & Pick<TimerContext, 'next'>> | null;
  readonly timers: readonly Timer[];
  readonly job: Job | null;
  readonly facts: Facts;
  readonly history: readonly NumberedEntry[];
  readonly invocationId: string;
  readonly keeperPid: number | null;
  related(relation: Relation): string[];
}

export function viewOf({ tree, definitions, driver, keepers, recorder }: Live, requested: string): UnitView {
  const name = definitions.resolve(requested);
  const { units, jobs } = tree.context;
  const unit = (units.get(name) as LoadedUnit | undefined) ?? definitions.peek(name);
  const actor = tree.actorOf(name);
  if (actor) tree.scheduler.catchUp(actor);
  const snapshot = actor?.getSnapshot() as AnyMachineSnapshot | undefined;
  const context = tree.serviceOf(name)?.getSnapshot().context ?? null;
  const config = tree.configOf(name);
  const names = stateNamesOf(snapshot ?? { getMeta: () => ({}) });
  const declared: Partial<Record<Relation, readonly string[]>> = unit.dependencies;
  return {
    ...names,
    name,
    unit,
    running: (config && !isDown(names.activeState) && definitions.behind(config)) || unit,
    state: snapshot?.value ?? null,
    context,
    activator: (unit.activator && snapshot?.context) ?? null,
    timers: actor ? tree.scheduler.timersOf(actor) : [],
    job: jobs.get(name) ?? null,
    facts: recorder.facts.get(name) ?? noFacts(),
    history: recorder.history.of(name),
    invocationId: driver.runs.get(name)?.invocationId ?? '',
    keeperPid: keepers.records.get(name)?.pid ?? null,
    related: (relation) =>
      [...new Set([...(declared[relation] ?? []), ...graphOf(units).related(name, relation)])].sort(),
  };
}
