import { graphOf } from './graph.ts';
import { activeStateOf, isAtRest, type World } from './world.ts';

/**
 * The units that can be unloaded, searching from `suspects`: those at rest that no unit in use names.
 * As in systemd, unloading forgets a unit's last result and its start limit. A failure is kept until it is reset.
 */
export function findGarbage(
  world: World,
  suspects: Iterable<string>,
  isPinned: (unit: string) => boolean,
): Set<string> {
  const graph = graphOf(world.units);
  const isIdle = (unit: string): boolean =>
    isAtRest(world, unit) &&
    (activeStateOf(world, unit) !== 'failed' || world.units.get(unit)?.collectMode === 'inactive-or-failed') &&
    !isPinned(unit);

  const garbage = new Set<string>();
  const queue = new Set(suspects);
  for (const suspect of queue) {
    if (garbage.has(suspect) || !world.units.has(suspect)) continue;
    const holders = idleHolders(suspect);
    for (const unit of holders ?? []) {
      garbage.add(unit);
      for (const named of Object.values(world.units.get(unit)?.dependencies ?? {}).flat()) queue.add(named);
    }
  }
  return garbage;

  /** The unit and all that name it, however indirectly. Null as soon as one of them is in use. */
  function idleHolders(unit: string): Set<string> | null {
    if (!isIdle(unit)) return null;
    const holders = new Set([unit]);
    for (const holder of holders) {
      for (const other of graph.related(holder, 'NamedBy')) {
        if (!isIdle(other)) return null;
        if (!garbage.has(other)) holders.add(other);
      }
    }
    return holders;
  }
}
