import type { Execution } from './execution.ts';

export const serviceTypes = ['simple', 'exec', 'forking', 'oneshot', 'notify', 'notify-reload', 'idle'] as const;
export type ServiceType = (typeof serviceTypes)[number];

export const restartPolicies = [
  'no',
  'always',
  'on-success',
  'on-failure',
  'on-abnormal',
  'on-abort',
  'on-watchdog',
] as const;
export type RestartPolicy = (typeof restartPolicies)[number];

export const killModes = ['control-group', 'mixed', 'process', 'none'] as const;
export const notifyAccesses = ['none', 'main', 'exec', 'all'] as const;
export type NotifyAccess = (typeof notifyAccesses)[number];

export const timeoutModes = ['terminate', 'abort', 'kill'] as const;
export type TimeoutMode = (typeof timeoutModes)[number];

/** Each step with the directive that lists its commands. */
export const stepDirectives = {
  condition: 'ExecCondition',
  startPre: 'ExecStartPre',
  start: 'ExecStart',
  startPost: 'ExecStartPost',
  reload: 'ExecReload',
  stop: 'ExecStop',
  stopPost: 'ExecStopPost',
} as const;
export type Step = keyof typeof stepDirectives;

export interface Command {
  readonly program: string;
  readonly argv: readonly string[];
  readonly ignoreFailure: boolean;
  readonly expandVariables: boolean;
  /** `own-user` is the `!` prefix, and `full` is `+`. */
  readonly privileges: 'restricted' | 'own-user' | 'full';
}

export interface ExitStatusSet {
  readonly statuses: readonly number[];
  readonly signals: readonly number[];
}

/** A service's settings. Durations are milliseconds, with Infinity for "never", and signals are numbers. */
export interface ServiceConfig {
  readonly type: ServiceType;
  readonly exitType: 'main' | 'cgroup';
  readonly commands: Readonly<Record<Step, readonly Command[]>>;
  readonly remainAfterExit: boolean;
  readonly pidFile: string | null;
  readonly guessMainPid: boolean;
  readonly notifyAccess: NotifyAccess;
  readonly descriptorStoreMax: number;
  readonly reloadSignal: number;

  readonly successExitStatus: ExitStatusSet;
  readonly restart: RestartPolicy;
  readonly restartPreventExitStatus: ExitStatusSet;
  readonly restartForceExitStatus: ExitStatusSet;
  readonly restartDelay: number;
  readonly restartSteps: number;
  readonly restartMaxDelay: number;
  readonly startLimitInterval: number;
  readonly startLimitBurst: number;

  readonly timeoutStart: number;
  readonly timeoutStop: number;
  readonly timeoutAbort: number;
  readonly timeoutStartMode: TimeoutMode;
  readonly timeoutStopMode: TimeoutMode;
  readonly runtimeMax: number;
  readonly watchdog: number;

  readonly killMode: (typeof killModes)[number];
  readonly killSignal: number;
  readonly restartKillSignal: number;
  readonly finalKillSignal: number;
  readonly watchdogSignal: number;
  readonly sendSigkill: boolean;
  readonly sendSighup: boolean;

  readonly preserveRuntimeDirectory: 'no' | 'restart' | 'yes';
  /** Carried for the runtime, so that one run keeps one definition. The chart never looks inside. */
  readonly execution: Execution;
}

export function canReload(config: ServiceConfig): boolean {
  return config.type === 'notify-reload' || config.commands.reload.length > 0;
}
