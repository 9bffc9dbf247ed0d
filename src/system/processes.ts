import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { fromBytes } from './bytes.ts';
import { attempt } from './errors.ts';
import { listDirectory } from './glob.ts';
import { readFact } from './host.ts';

export interface ProcessInfo {
  readonly pid: number;
  readonly name: string;
  readonly parent: number;
  readonly session: number;
}

/** Undefined for a process that has ended, even if it has not been reaped. */
export function inspectProcess(pid: number): ProcessInfo | undefined {
  const [, name, state, parent, session] =
    /^\d+ \(([^]*)\) (\S) (\d+) -?\d+ (-?\d+)/.exec(readFact(`/proc/${pid}/stat`)) ?? [];
  if (name === undefined || (state === 'Z' && listDirectory(`/proc/${pid}/task`).length <= 1)) return undefined;
  return { pid, name, parent: Number(parent), session: Number(session) };
}

export function childrenOf(pid: number): ProcessInfo[] {
  const candidates = existsSync('/proc/thread-self/children')
    ? listDirectory(`/proc/${pid}/task`).flatMap((task) => readFact(`/proc/${pid}/task/${task}/children`).split(' '))
    : listDirectory('/proc');
  const processes = candidates.filter(Number).flatMap((candidate) => inspectProcess(Number(candidate)) ?? []);
  return processes.filter(({ parent }) => parent === pid).sort((a, b) => a.pid - b.pid);
}

export function isDescendant(pid: number, ancestor: number): boolean {
  for (let info = inspectProcess(pid); info; info = inspectProcess(info.parent)) {
    if (info.parent === ancestor) return true;
  }
  return false;
}

export function programOf(pid: number): string | undefined {
  return attempt(() => readlinkSync(`/proc/${pid}/exe`));
}

/** The arguments or the environment of a process. */
export function stringsOf(pid: number, file: 'cmdline' | 'environ'): string[] {
  const bytes = attempt(() => readFileSync(`/proc/${pid}/${file}`));
  return bytes ? fromBytes(bytes).split('\0').filter(Boolean) : [];
}
