import { childrenOf, programOf, stringsOf, type ProcessInfo } from '../../system/processes.ts';

/** The root keeper's children that are neither the daemon nor a keeper. */
export function findOrphans(root: number): ProcessInfo[] {
  const keeper = programOf(root);
  return childrenOf(root).filter(({ pid }) => pid !== process.pid && programOf(pid) !== keeper);
}

/**
 * The processes that a dead unit keeper has left to the root keeper. PID 1 also inherits what `docker exec` leaves
 * behind, so there a process must show that it is the unit's.
 */
export function findOrphansOf(root: number, pids: readonly number[], invocationId: string): number[] {
  const isOwn = ({ pid, session }: ProcessInfo): boolean =>
    pids.includes(pid) || pids.includes(session) || stringsOf(pid, 'environ').includes(`INVOCATION_ID=${invocationId}`);
  return findOrphans(root)
    .filter((orphan) => root !== 1 || isOwn(orphan))
    .map(({ pid }) => pid);
}
