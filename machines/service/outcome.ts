import type { ExitStatusSet, RestartPolicy, ServiceConfig, Step } from './config.ts';

/** The signals that the chart knows by name. They have these numbers on x64 and arm64. */
export const SIGNAL = { HUP: 1, INT: 2, KILL: 9, PIPE: 13, TERM: 15, CONT: 18 } as const;

/** `status` is the exit status for `exited`, and otherwise the signal. */
export interface Exit {
  readonly code: 'exited' | 'killed' | 'dumped';
  readonly status: number;
}

export type ServiceResult =
  | 'success'
  | 'exec-condition'
  | 'exit-code'
  | 'signal'
  | 'core-dump'
  | 'timeout'
  | 'watchdog'
  | 'protocol'
  | 'resources'
  | 'start-limit-hit';

const cleanSignals: readonly number[] = [SIGNAL.HUP, SIGNAL.INT, SIGNAL.PIPE, SIGNAL.TERM];

/** Judges how one of a step's commands ended. */
export function resultOf(
  exit: Exit,
  config: ServiceConfig,
  { step, index }: { step: Step; index: number },
  isStopping = false,
): ServiceResult {
  const { ignoreFailure, own } = config.commands[step][index] ?? {};
  if (ignoreFailure) return 'success';
  if (exit.code === 'dumped') return 'core-dump';
  if (own && exit.code === 'exited') return own.successStatuses.includes(exit.status) ? 'success' : 'exit-code';
  if (own) return isStopping && cleanSignals.includes(exit.status) ? 'success' : 'signal';
  if (isListed(exit, config.successExitStatus)) return 'success';
  if (exit.code === 'killed') {
    const isDaemon = step === 'start' && config.type !== 'oneshot';
    return isDaemon && cleanSignals.includes(exit.status) ? 'success' : 'signal';
  }
  if (exit.status === 0) return 'success';
  return step === 'condition' && exit.status < 255 ? 'exec-condition' : 'exit-code';
}

export function isListed(exit: Exit | null, set: ExitStatusSet): boolean {
  return exit !== null && (exit.code === 'exited' ? set.statuses : set.signals).includes(exit.status);
}

export function isFailure(result: ServiceResult): boolean {
  return result !== 'success' && result !== 'exec-condition';
}

export const restartsAfter: Readonly<Record<RestartPolicy, (result: ServiceResult) => boolean>> = {
  no: () => false,
  always: (result) => result !== 'exec-condition',
  'on-success': (result) => result === 'success',
  'on-failure': isFailure,
  'on-abnormal': (result) => isFailure(result) && result !== 'exit-code',
  'on-abort': (result) => result === 'signal' || result === 'core-dump',
  'on-watchdog': (result) => result === 'watchdog',
};
