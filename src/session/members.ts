import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../system/errors.ts';
import { listDirectory } from '../system/glob.ts';
import { monotonicNow } from '../system/host.ts';
import { inspectProcess, programOf } from '../system/processes.ts';
import { TERM_GRACE } from './scripts.ts';

const LOOK_INTERVAL = 50;

/** Sends TERM to every process in the root keeper's session, and KILL to those that outlast the grace. */
export async function endSession(root: number): Promise<void> {
  const signalAll = (...signals: NodeJS.Signals[]): number[] =>
    membersOf(root).filter((pid) => signals.every((signal) => attempt(() => process.kill(pid, signal))));
  const deadline = monotonicNow() + TERM_GRACE * 1000;
  signalAll('SIGTERM', 'SIGCONT');
  // They need not be anyone's children here, so nothing announces their end.
  while (membersOf(root).length > 0 && monotonicNow() < deadline) await sleep(LOOK_INTERVAL);
  while (signalAll('SIGKILL').length > 0 && monotonicNow() < deadline + 1000) await sleep(LOOK_INTERVAL);
}

/** Leaves out tend's own keepers, the ancestors of the root keeper, and what this user may not signal. */
function membersOf(root: number): number[] {
  const spared = new Set<number>();
  for (let info = inspectProcess(root); info; info = inspectProcess(info.parent)) spared.add(info.pid);
  const [session, keeper] = [inspectProcess(root)?.session, programOf(root)];
  // 0 is what a PID namespace shows for any session that began outside it.
  if (!session) return [];
  return listDirectory('/proc')
    .flatMap((name) => (Number(name) && inspectProcess(Number(name))) || [])
    .filter(
      ({ pid, parent, session: own }) =>
        own === session && !spared.has(pid) && !(parent === root && programOf(pid) === keeper),
    )
    .map(({ pid }) => pid)
    .filter((pid) => attempt(() => process.kill(pid, 0)));
}
