import type { PathConfig } from '../path/config.ts';
import type { ServiceConfig } from '../service/config.ts';
import type { SocketConfig } from '../socket/config.ts';
import type { TimerConfig } from '../timer/config.ts';

/** Each has a chart of its name. */
export const unitKinds = ['service', 'target', 'socket', 'timer', 'path'] as const;
export type UnitKind = (typeof unitKinds)[number];

/** The settings of a unit whose work is to start another. */
export type ActivatorConfig = SocketConfig | TimerConfig | PathConfig;

/** The relations that a unit can declare, each with the name that it has when seen from the other end. */
export const inverseRelations = {
  Requires: 'RequiredBy',
  Requisite: 'RequisiteOf',
  Wants: 'WantedBy',
  BindsTo: 'BoundBy',
  PartOf: 'ConsistsOf',
  Upholds: 'UpheldBy',
  Conflicts: 'ConflictedBy',
  Before: 'After',
  After: 'Before',
  OnFailure: 'OnFailureOf',
  OnSuccess: 'OnSuccessOf',
  PropagatesReloadTo: 'ReloadPropagatedFrom',
  ReloadPropagatedFrom: 'PropagatesReloadTo',
  PropagatesStopTo: 'StopPropagatedFrom',
  StopPropagatedFrom: 'PropagatesStopTo',
  Triggers: 'TriggeredBy',
  TriggeredBy: 'Triggers',
} as const;

export type DeclaredRelation = keyof typeof inverseRelations;
export type Relation = DeclaredRelation | (typeof inverseRelations)[DeclaredRelation];
export const relations = [...new Set(Object.entries(inverseRelations).flat())] as Relation[];
/** The relations by which a unit has need of another. */
export const pullingIn = ['Requires', 'Requisite', 'Wants', 'BindsTo', 'Upholds'] as const;
export type Dependencies = Partial<Record<DeclaredRelation, readonly string[]>>;

export type LoadState = 'loaded' | 'not-found' | 'bad-setting' | 'error' | 'masked';

export const jobModes = [
  'replace',
  'fail',
  'replace-irreversibly',
  'isolate',
  'flush',
  'ignore-dependencies',
  'ignore-requirements',
] as const;
export type JobMode = (typeof jobModes)[number];

export interface Condition {
  /** The directive without its prefix, such as `PathExists`. */
  readonly test: string;
  readonly argument: string;
  readonly assert: boolean;
  readonly negated: boolean;
  /** Written with `|`: one such condition is enough. */
  readonly triggering: boolean;
}

/** What FailureAction= and its kin ask of the manager. */
export interface EndAction {
  readonly kind: 'exit' | 'reboot' | 'halt' | 'poweroff';
  readonly urgency: 'orderly' | 'forced' | 'immediate';
}

/** A unit as the statecharts see it, whichever dialect it was written in. */
export interface UnitDefinition {
  readonly name: string;
  readonly kind: UnitKind;
  readonly loadState: LoadState;
  /** Why the unit cannot be started, unless it is loaded. */
  readonly loadError: string | null;
  /** Taken out of use on purpose, unlike a file that is empty because it is being written. */
  readonly maskedByLink: boolean;
  readonly dependencies: Dependencies;
  readonly defaultDependencies: boolean;
  readonly conditions: readonly Condition[];
  readonly stopWhenUnneeded: boolean;
  readonly refuseManualStart: boolean;
  readonly refuseManualStop: boolean;
  readonly allowIsolate: boolean;
  readonly ignoreOnIsolate: boolean;
  readonly onFailureJobMode: JobMode;
  readonly onSuccessJobMode: JobMode;
  readonly failureAction: EndAction | null;
  readonly successAction: EndAction | null;
  readonly startLimitAction: EndAction | null;
  readonly failureActionExitStatus: number | null;
  readonly successActionExitStatus: number | null;
  readonly rebootArgument: string;
  readonly collectMode: 'inactive' | 'inactive-or-failed';
  readonly service: ServiceConfig | null;
  readonly activator: ActivatorConfig | null;
}
