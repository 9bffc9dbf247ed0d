import type { Trigger } from '../unit/protocol.ts';
import type { ProbeRole, ServiceConfig, Step } from './config.ts';
import type { Exit, ServiceResult } from './outcome.ts';

export interface Process {
  /** The chart's own number for the process, which it has before there is a pid and never reuses. */
  readonly id: number;
  readonly pid: number | null;
  readonly step: Step;
  readonly index: number;
}

/** A command with restart rules of its own, from its first try until its step goes on or is given up. */
export interface Hook {
  readonly step: Step;
  readonly index: number;
  readonly restarts: number;
  readonly failureRestarts: number;
  /** The restarts that no longer lengthen the delay. */
  readonly forgiven: number;
  readonly timedOut: boolean;
}

export interface StoredDescriptor {
  readonly number: number;
  readonly name: string;
}

/** What each start begins afresh. */
interface Run {
  /** The first failure of the run. Later ones do not replace it. */
  readonly result: ServiceResult;
  readonly reloadResult: ServiceResult;
  readonly mainExit: Exit | null;
  /** False only for a forking service whose main process could not be told. */
  readonly hadMain: boolean;
  readonly stopReason: 'stop' | 'restart' | null;
  /** The last of READY=1, RELOADING=1 and STOPPING=1. */
  readonly announced: 'ready' | 'reloading' | 'stopping' | null;
  readonly statusText: string;
  readonly statusErrno: number;
  /** The interval that the service asked for with WATCHDOG_USEC=, where 0 is none. */
  readonly watchdogOverride: number | null;
  readonly isRestart: boolean;
  /** Whether restart_pre has run for the restart that is ending this run. */
  readonly restartPrepared: boolean;
  readonly probeFailures: number;
}

/** It holds no times: a snapshot means the same on any clock. The scheduler knows when each timer is due. */
export interface ServiceContext extends Run {
  readonly name: string;
  readonly config: ServiceConfig;
  readonly trigger: Trigger | null;
  readonly main: Process | null;
  readonly control: Process | null;
  readonly hook: Hook | null;
  /** The health check under way. Its id is a process's if it is a command. */
  readonly probe: { readonly id: number; readonly role: ProbeRole } | null;
  readonly lastProcessId: number;
  /** Which of its step's commands the state being entered runs. */
  readonly nextCommand: number;
  /** Whether any process is below the unit's keeper. */
  readonly populated: boolean;
  /** Whether this run began beside processes that an earlier one left. */
  readonly hasLeftovers: boolean;
  readonly stored: readonly StoredDescriptor[];
  readonly restarts: number;
  readonly failureRestarts: number;
  /** The restarts that no longer lengthen the delay. */
  readonly forgiven: number;
  readonly startsInWindow: number;
}

export interface ServiceInput {
  readonly name: string;
  readonly config: ServiceConfig;
  /** This actor replaces one that threw an exception. */
  readonly crashed?: boolean;
}

export const freshRun: Run = {
  result: 'success',
  reloadResult: 'success',
  mainExit: null,
  hadMain: false,
  stopReason: null,
  announced: null,
  statusText: '',
  statusErrno: 0,
  watchdogOverride: null,
  isRestart: false,
  restartPrepared: false,
  probeFailures: 0,
};

export function initialContext({ input }: { input: ServiceInput }): ServiceContext {
  return {
    ...freshRun,
    result: input.crashed ? 'resources' : 'success',
    name: input.name,
    config: input.config,
    trigger: null,
    main: null,
    control: null,
    hook: null,
    probe: null,
    lastProcessId: 0,
    nextCommand: 0,
    populated: false,
    hasLeftovers: false,
    stored: [],
    restarts: 0,
    failureRestarts: 0,
    forgiven: 0,
    startsInWindow: 0,
  };
}

export function withResult(context: ServiceContext, result: ServiceResult): Pick<Run, 'result'> {
  return { result: context.result === 'success' ? result : context.result };
}
