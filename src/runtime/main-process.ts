import type { ServiceContext } from '../../machines/service/context.ts';
import { describeError } from '../system/errors.ts';
import { childrenOf, inspectProcess, isDescendant } from '../system/processes.ts';
import { readTextFile } from '../system/text-file.ts';

/** The process that a PID file names, or why it names none that can be the main one. */
export function readPidFile(path: string, keeper: number): { pid: number } | { pid: null; problem: string } {
  const refuse = (why: string) => ({ pid: null, problem: `PIDFile=${path} ${why}` });
  let text: string;
  try {
    text = readTextFile(path);
  } catch (error) {
    return refuse(`cannot be read: ${describeError(error)}`);
  }
  const pid = Number(/^\s*(\d{1,10})\s*(\n|$)/.exec(text)?.[1]);
  if (!pid) return refuse('does not begin with a process id');
  if (isDescendant(pid, keeper)) return { pid };
  return refuse(inspectProcess(pid) ? 'names a process outside the service' : 'names no living process');
}

/** A daemon that has forked away from its parent is the keeper's child. The guess holds only if it is the one. */
export function guessMainProcess({ config, hadMain }: ServiceContext, keeper: number): number | null {
  if (config.type !== 'forking' || !config.guessMainPid || hadMain) return null;
  const [only, other] = childrenOf(keeper);
  return only && !other ? only.pid : null;
}
