import type { AnyActorRef } from 'xstate';
import type { ServiceConfig } from '../service/config.ts';
import type { Exit, ServiceResult } from '../service/outcome.ts';
import type { ActivatorConfig } from './definition.ts';

/** Units find the manager under this system id. A chart that runs alone, as in a simulation, finds none. */
export const MANAGER_ID = 'manager';

export type ActiveState = 'inactive' | 'failed' | 'activating' | 'active' | 'reloading' | 'deactivating';

export type UnitResult = ServiceResult | 'trigger-limit-hit' | 'unit-start-limit-hit' | 'service-start-limit-hit';

/** The `meta` of a state. A state inherits what it does not say from its parent. */
export interface StateNames {
  readonly activeState?: ActiveState;
  readonly subState?: string;
}

/** The unit that started this one. */
export type Trigger =
  /** By its end, through OnFailure= or OnSuccess=. */
  | { readonly unit: string; readonly result: UnitResult; readonly exit: Exit | null }
  /** A timer, or a path unit with the path that it found. */
  | { readonly unit: string; readonly path?: string };

/** What the manager asks of any unit. */
export type UnitOrder =
  | { type: 'start'; config: ServiceConfig | null; trigger: Trigger | null; activator?: ActivatorConfig }
  | { type: 'stop'; reason: 'stop' | 'restart' }
  | { type: 'reload' }
  | { type: 'resetFailed' }
  | { type: 'restart.refused' }
  | { type: 'jobs.finished' };

/** What the manager tells a socket, timer or path about the unit that it starts. */
export type TriggeredNews =
  /** `busy` is whether it runs or is about to. */
  { type: 'triggered.changed'; busy: boolean; startLimitHit: boolean } | { type: 'trigger.refused'; problem: string };

/** A socket, timer or path asks for the start of `unit`. */
export interface TriggerFired {
  readonly type: 'trigger.fired';
  readonly activator: string;
  readonly unit: string;
  readonly trigger?: Trigger;
}

/** What a unit tells the manager each time its ActiveState changes. */
export interface UnitReport {
  readonly state: ActiveState;
  readonly result: UnitResult;
  readonly exit: Exit | null;
  /** The run has ended in `state`, but RestartSec= is being waited out, or has been. */
  readonly restart?: 'waiting' | 'due';
  readonly reloadFailed?: boolean;
  readonly startLimitHit?: boolean;
}

export interface UnitReported {
  readonly type: 'unit.reported';
  readonly unit: string;
  readonly report: UnitReport;
}

export function findManager(system: AnyActorRef['system']): AnyActorRef | undefined {
  return system.get(MANAGER_ID) as AnyActorRef | undefined;
}

/** Reads ActiveState and SubState off a chart, given the `meta` of its active states, outermost first. */
export function stateNamesOf(snapshot: { getMeta(): Record<string, StateNames | undefined> }): Required<StateNames> {
  const names: Required<StateNames> = { activeState: 'inactive', subState: 'dead' };
  for (const meta of Object.values(snapshot.getMeta())) Object.assign(names, meta);
  return names;
}
