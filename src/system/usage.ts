import { readFact } from './host.ts';
import { childrenOf } from './processes.ts';

export interface Usage {
  cpuSeconds: number;
  residentBytes: number;
  processes: number;
}

/** /proc counts time in hundredths of a second on every architecture that tend runs on. */
const TICKS = 100;

/** What the processes below a keeper use. The time of those that have ended is with whoever reaped them. */
export function usageBelow(keeper: number | null): Usage {
  const usage = { cpuSeconds: 0, residentBytes: 0, processes: 0 };
  const pids = keeper === null ? [] : [keeper];
  let ticks = 0;
  for (const pid of pids) {
    // utime, stime, cutime and cstime are fields 14 to 17, and the command's name ends field 2.
    const stat = readFact(`/proc/${pid}/stat`);
    const times = stat
      .slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .slice(pid === keeper ? 13 : 11, 15);
    ticks += times.reduce((sum, time) => sum + Number(time), 0);
    pids.push(...childrenOf(pid).map((child) => child.pid));
    if (pid === keeper) continue;
    usage.processes++;
    usage.residentBytes += 1024 * Number(/^VmRSS:\s*(\d+)/m.exec(readFact(`/proc/${pid}/status`))?.[1] ?? 0);
  }
  return { ...usage, cpuSeconds: ticks / TICKS };
}
