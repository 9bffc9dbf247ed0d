import { inverseRelations, pullingIn, type UnitDefinition } from '../unit/definition.ts';
import type { TriggeredNews, UnitReport } from '../unit/protocol.ts';
import type { Ending } from './effects.ts';
import { graphOf } from './graph.ts';
import type { JobRequest, RequestType } from './job.ts';
import { activeStateOf, isAtRest, isDown, isUp, type World } from './world.ts';

export interface Change {
  readonly unit: string;
  readonly before: UnitReport | undefined;
  readonly after: UnitReport;
  /** Whether a job asked for it. If so, the plan behind that job has already seen to the dependants. */
  readonly requested: boolean;
}

const heldBy = pullingIn.map((relation) => inverseRelations[relation]);

const request = (unit: string, type: RequestType): JobRequest => ({ unit, type, mode: 'replace', origin: 'manager' });

/** The jobs that one unit's change of state sets off. */
export function triggeredBy(world: World, change: Change): JobRequest[] {
  const { unit, before, after, requested } = change;
  if (after.restart === 'due') return [{ ...request(unit, 'restart'), origin: 'auto-restart' }];
  const wasRunning = before && !isDown(before.state) && before.state !== 'deactivating';
  const wentDown = !requested && wasRunning && (isDown(after.state) || after.state === 'deactivating');
  const bound = wentDown ? graphOf(world.units).relatedByAny(unit, ['BoundBy', 'PropagatesStopTo']) : [];
  const stops = bound.filter((other) => !isDown(activeStateOf(world, other))).map((other) => request(other, 'stop'));
  const outcome = outcomeOf(change);
  return outcome ? [...stops, ...handlersOf(world, unit, outcome, after)] : stops;
}

/** Whether the change is the end of a run with no restart to follow, and of which kind. */
function outcomeOf({ before, after }: Change): 'OnFailure' | 'OnSuccess' | null {
  if (after.restart || !isDown(after.state)) return null;
  if (after.state === 'failed') return before?.state === 'failed' && !before.restart ? null : 'OnFailure';
  return before && !isDown(before.state) ? 'OnSuccess' : null;
}

export function handlersOf(
  world: World,
  unit: string,
  relation: 'OnFailure' | 'OnSuccess',
  { result, exit }: Pick<UnitReport, 'result' | 'exit'>,
): JobRequest[] {
  const definition = world.units.get(unit);
  const mode = (relation === 'OnFailure' ? definition?.onFailureJobMode : definition?.onSuccessJobMode) ?? 'replace';
  const handlers = [...graphOf(world.units).related(unit, relation)];
  return handlers.map((handler) => ({ ...request(handler, 'start'), mode, trigger: { unit, result, exit } }));
}

/** For each active socket, timer and path that has changed, or whose unit has. */
export function newsForActivators(world: World, changed: Iterable<string>): { unit: string; order: TriggeredNews }[] {
  const graph = graphOf(world.units);
  const activators = new Set([...changed].flatMap((unit) => [unit, ...graph.related(unit, 'TriggeredBy')]));
  return [...activators].flatMap((activator) => {
    const unit = world.units.get(activator)?.activator?.unit;
    if (!unit || !isUp(activeStateOf(world, activator))) return [];
    const busy = !isAtRest(world, unit);
    const startLimitHit = !busy && Boolean(world.reports.get(unit)?.startLimitHit);
    return [{ unit: activator, order: { type: 'triggered.changed', busy, startLimitHit } as const }];
  });
}

/** The units whose standing rules may have come to apply because this one changed. */
export function affectedBy(world: World, unit: string): string[] {
  return [unit, ...graphOf(world.units).relatedByAny(unit, [...pullingIn, 'BoundBy'])];
}

/** The job that Upholds=, BindsTo= or StopWhenUnneeded= calls for, as things stand. */
export function correctionFor(world: World, unit: string): JobRequest | null {
  const graph = graphOf(world.units);
  const state = activeStateOf(world, unit);
  if (world.jobs.has(unit)) return null;
  if (isDown(state)) {
    const upholds = (other: string): boolean => isUp(activeStateOf(world, other)) && !world.jobs.has(other);
    return [...graph.related(unit, 'UpheldBy')].some(upholds) ? request(unit, 'start') : null;
  }
  if (!isUp(state)) return null;
  const atRest = (other: string): boolean => isAtRest(world, other);
  const unneeded = world.units.get(unit)?.stopWhenUnneeded && graph.relatedByAny(unit, heldBy).every(atRest);
  return unneeded || [...graph.related(unit, 'BindsTo')].some(atRest) ? request(unit, 'stop') : null;
}

/** What FailureAction=, SuccessAction= or StartLimitAction= make of a change. */
export function endingFor(definition: UnitDefinition, change: Change): Ending | null {
  const { exit, startLimitHit } = change.after;
  const ownStatus = exit ? (exit.code === 'exited' ? exit.status : 255) : null;
  const end = (directive: string, action: UnitDefinition['failureAction'], status: number): Ending | null =>
    action && { ...action, status, argument: definition.rebootArgument, cause: `${directive}= of ${definition.name}` };

  const failureStatus = definition.failureActionExitStatus ?? (ownStatus || 1);
  if (startLimitHit && definition.startLimitAction)
    return end('StartLimitAction', definition.startLimitAction, failureStatus);
  const outcome = outcomeOf(change);
  if (outcome === 'OnFailure') return end('FailureAction', definition.failureAction, failureStatus);
  return (
    outcome && end('SuccessAction', definition.successAction, definition.successActionExitStatus ?? ownStatus ?? 0)
  );
}

/** The status that a shell would give for a unit's run. */
export function exitStatusOf(report: UnitReport | undefined, jobFailed: boolean): number {
  if (report?.state !== 'failed') return jobFailed ? 1 : report?.exit?.code === 'exited' ? report.exit.status : 0;
  if (!report.exit) return 1;
  return report.exit.code === 'exited' ? report.exit.status || 1 : 128 + report.exit.status;
}
