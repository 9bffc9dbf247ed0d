import { graphOf } from './graph.ts';
import type { Job } from './job.ts';
import { loadRefusal } from './pull-in.ts';
import { activeStateOf, isDown, isUp, type World } from './world.ts';

/** BindsTo= with After= asks that the other unit be active. A start that a condition has skipped is not enough. */
export function findMissingBinding(world: World, { unit, ignoreOrder }: Job): string | undefined {
  if (ignoreOrder) return undefined;
  const graph = graphOf(world.units);
  return [...graph.related(unit, 'BindsTo')].find(
    (other) => graph.related(unit, 'After').has(other) && !isUp(activeStateOf(world, other)),
  );
}

/** Why a socket, timer or path would be of no use if it started now. */
export function findActivatorProblem(world: World, name: string): string | undefined {
  const { kind, unit } = world.units.get(name)?.activator ?? {};
  if (!unit) return undefined;
  const runsWithoutSockets =
    kind === 'socket' && !isDown(activeStateOf(world, unit)) && !world.reports.get(unit)?.restart;
  if (runsWithoutSockets) return `${unit} runs already, so it cannot be given the sockets. Stop it first.`;
  return loadRefusal(world, unit)?.message;
}
