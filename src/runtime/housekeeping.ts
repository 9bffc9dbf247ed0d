import type { ManagerContext } from '../../machines/manager/context.ts';
import { isAtRest } from '../../machines/manager/world.ts';
import type { Engine } from './engine.ts';
import { definitionKeys, differences } from './state/save.ts';

/**
 * Runs before each commit: lets go of what has come to rest, and marks what the manager has changed since `last`.
 * Returns the units that may look different now.
 */
export function keepHouse(engine: Engine, last: ManagerContext, touched: ReadonlySet<string>): Set<string> {
  const { tree, keepers, committer } = engine;
  for (const unit of touched) engine.sockets.noticeEnd(unit);
  const redefined = differences('units', last, tree.context);
  const onceNamed = redefined.flatMap((unit) => Object.values(last.units.get(unit)?.dependencies ?? {}).flat());
  redefined.push(...unloadGarbage(engine, [...touched, ...redefined, ...onceNamed]));
  const rejobbed = differences('jobs', last, tree.context);
  for (const unit of redefined) for (const key of definitionKeys(unit)) committer.touch(key);
  for (const unit of rejobbed) committer.touch(`job/${unit}`);
  for (const unit of touched) keepers.releaseIf(unit, () => !holdsSomething(engine, unit) && isQuiet(engine, unit));

  const isSweeping = tree.manager.getSnapshot().matches({ lifecycle: 'sweeping' });
  if (isSweeping && ![...keepers.records.values()].some(({ populated }) => populated))
    tree.manager.send({ type: 'leftovers.gone' });
  return new Set([...touched, ...redefined, ...rejobbed]);
}

function unloadGarbage(engine: Engine, candidates: readonly string[]): string[] {
  const { tree } = engine;
  const before = tree.context;
  const suspects = candidates.filter((unit) => before.units.has(unit) && isAtRest(before, unit));
  const pinned = { has: (unit: string) => holdsSomething(engine, unit) || unit === before.exitWith };
  if (suspects.length > 0) tree.manager.send({ type: 'units.collect', suspects, pinned });
  const unloaded = differences('units', before, tree.context);
  for (const unit of unloaded) {
    engine.definitions.forget(unit);
    engine.driver.runs.delete(unit);
    engine.recorder.unloaded(unit);
  }
  return unloaded;
}

function holdsSomething({ keepers, tree }: Engine, unit: string): boolean {
  return Boolean(keepers.records.get(unit)?.populated || tree.serviceOf(unit)?.getSnapshot().context.stored.length);
}

/** Whether nothing is about to be asked of the keeper. One is kept through a restart, which spares forking another. */
function isQuiet({ tree }: Engine, unit: string): boolean {
  const hasExited = tree
    .serviceOf(unit)
    ?.getSnapshot()
    .matches({ lifecycle: { active: 'exited' } });
  return isAtRest(tree.context, unit) || (hasExited === true && !tree.context.jobs.has(unit));
}
