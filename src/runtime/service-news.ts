import type { ServiceContext } from '../../machines/service/context.ts';
import type { ProcessEvent, Role } from '../../machines/service/events.ts';
import { describeErrno } from '../system/errors.ts';
import { describeExit, exitFromWaitStatus } from '../system/exit-status.ts';
import { isDescendant } from '../system/processes.ts';
import type { ProcessNews } from './keeper/events.ts';
import { guessMainProcess, readPidFile } from './main-process.ts';
import { parseNotification, speaksFor } from './notification.ts';

/** The service that some news is about. */
export interface NewsSubject {
  readonly context: ServiceContext;
  /** The pid of its keeper. */
  readonly keeper: number;
  readonly reloadSignalledAt: number;
  warn(message: string): void;
}

/** The chart's event for a keeper's news. `populated` is the keeper's word, corrected for any spawn that it had not yet seen. */
export function translateNews(news: ProcessNews, populated: boolean, unit: NewsSubject): ProcessEvent | null {
  const { context, keeper, reloadSignalledAt } = unit;
  const role = 'id' in news ? roleOf(context, news.id) : null;
  const emptied = context.populated && !populated ? ({ type: 'tree.emptied' } as const) : null;
  switch (news.kind) {
    case 'started':
      return role && { type: `${role}.started`, pid: news.pid };
    case 'executed':
      return role === 'main' ? { type: 'main.executed' } : null;
    case 'unstarted':
      unit.warn(`Cannot start a process: ${describeErrno(news.errno)}`);
      return role ? { type: `${role}.exited`, exit: null, populated, mainCandidate: null } : emptied;
    case 'exited': {
      if (!role || context[role]?.pid !== news.pid) return emptied;
      const mainCandidate = populated ? findMain(unit, role) : null;
      return { type: `${role}.exited`, exit: exitFromWaitStatus(news.waitStatus), populated, mainCandidate };
    }
    case 'empty':
      return emptied;
    case 'hangup':
      return { type: 'descriptor.hungUp', number: news.number };
    case 'notify': {
      const message = parseNotification(news.text, {
        isOwnProcess: (pid) => isDescendant(pid, keeper),
        reloadSignalledAt,
      });
      const sender = role ?? (context.main?.pid && speaksFor(context.main.pid, news.pid, news.text) ? 'main' : 'other');
      return { type: 'notified', sender, message, descriptors: news.descriptors };
    }
  }
}

/** Null unless the news is the end of the command probe that is under way. */
export function translateProbeEnd(news: ProcessNews, { probe }: ServiceContext): ProcessEvent | null {
  if ((news.kind !== 'exited' && news.kind !== 'unstarted') || news.id !== probe?.id) return null;
  if (news.kind === 'unstarted') return { type: 'probe.ended', problem: 'it could not be run' };
  const exit = exitFromWaitStatus(news.waitStatus);
  const passed = exit.code === 'exited' && exit.status === 0;
  return { type: 'probe.ended', problem: passed ? null : `it ${describeExit(exit)}` };
}

export function mainInPidFile({ context, keeper, warn }: NewsSubject, { explain = false } = {}): number | null {
  if (!context.config.pidFile) return null;
  const found = readPidFile(context.config.pidFile, keeper);
  if (explain && found.pid === null) warn(`Waiting: ${found.problem}`);
  return found.pid;
}

function findMain(unit: NewsSubject, ended: Role): number | null {
  const { context, keeper } = unit;
  if (ended === 'main') return mainInPidFile(unit);
  const step = context.control?.step;
  if (step !== 'start' && step !== 'startPost' && step !== 'reload') return null;
  return context.config.pidFile
    ? mainInPidFile(unit, { explain: step === 'start' })
    : guessMainProcess(context, keeper);
}

function roleOf({ main, control }: ServiceContext, id: number): Role | null {
  return main?.id === id ? 'main' : control?.id === id ? 'control' : null;
}
