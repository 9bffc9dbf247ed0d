import type { Execution } from './execution.ts';

export const serviceTypes = [
  'simple',
  'exec',
  'forking',
  'oneshot',
  'notify',
  'notify-reload',
  'dbus',
  'idle',
] as const;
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

/** Every step, with the name under which a file sets it. systemd has only those above. */
export const stepNames = {
  ...stepDirectives,
  restartPre: 'restart_pre',
  restartPost: 'restart_post',
  onFailure: 'on_failure',
  onSuccess: 'on_success',
  readiness: 'ReadinessProbe',
  liveness: 'LivenessProbe',
} as const;
export type Step = keyof typeof stepNames;

/** As in `start-pre`. */
export const spellStep = (step: Step): string => step.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** When something that has ended is run again. */
export interface RestartRules {
  readonly restart: RestartPolicy;
  readonly restartPreventExitStatus: ExitStatusSet;
  readonly restartForceExitStatus: ExitStatusSet;
  /** How many restarts may follow failures, and how many there may be in all. One more fails it. */
  readonly maxFailureRestarts: number;
  readonly maxRestarts: number;
}

/** The settings of a command that does not share its service's. */
export interface OwnSettings {
  readonly label: string;
  readonly execution: Partial<Execution>;
  /** Every other status is a failure, and so is a signal, unless the service was being stopped. */
  readonly successStatuses: readonly number[];
  /** Null for the main command, which follows the service's rules. */
  readonly hook: (RestartRules & { readonly runtimeMax: number }) | null;
}

/** A `command` is the one in the step of the probe's name. */
export type Probe =
  | { readonly kind: 'http'; readonly url: string }
  | { readonly kind: 'tcp'; readonly host: string; readonly port: number }
  | { readonly kind: 'command' };
export type ProbeRole = 'readiness' | 'liveness';

export interface Command {
  readonly program: string;
  readonly argv: readonly string[];
  readonly ignoreFailure: boolean;
  readonly expandVariables: boolean;
  /** `own-user` is the `!` prefix, and `full` is `+`. */
  readonly privileges: 'restricted' | 'own-user' | 'full';
  readonly own?: OwnSettings;
}

export interface ExitStatusSet {
  readonly statuses: readonly number[];
  readonly signals: readonly number[];
}

/** A service's settings. Durations are milliseconds, with Infinity for "never", and signals are numbers. */
export interface ServiceConfig extends RestartRules {
  readonly type: ServiceType;
  readonly exitType: 'main' | 'cgroup';
  readonly commands: Readonly<Record<Step, readonly Command[]>>;
  readonly remainAfterExit: boolean;
  readonly pidFile: string | null;
  readonly guessMainPid: boolean;
  readonly notifyAccess: NotifyAccess;
  readonly descriptorStoreMax: number;
  readonly reloadSignal: number;
  readonly busName: string | null;
  /** Whether the stop commands run even when the service has ended by itself. */
  readonly stopsAfterExit: boolean;

  readonly successExitStatus: ExitStatusSet;
  readonly restartDelay: number;
  readonly restartSteps: number;
  readonly restartMaxDelay: number;
  /** After being active for this long, the delay begins to grow afresh. */
  readonly stableAfter: number;
  readonly startLimitInterval: number;
  readonly startLimitBurst: number;

  readonly timeoutStart: number;
  readonly timeoutStop: number;
  readonly timeoutAbort: number;
  readonly timeoutStartMode: TimeoutMode;
  readonly timeoutStopMode: TimeoutMode;
  readonly runtimeMax: number;
  readonly watchdog: number;
  /** Unlike the timeouts above, which each command has afresh, these cover a whole start or stop. */
  readonly startPhaseLimit: number;
  readonly stopPhaseLimit: number;

  readonly readiness: Probe | null;
  readonly liveness: Probe | null;
  readonly probeInterval: number;
  readonly probeTimeout: number;
  readonly probeFailureThreshold: number;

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
