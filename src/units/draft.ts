import type { PathConfig } from '../../machines/path/config.ts';
import type { ServiceConfig } from '../../machines/service/config.ts';
import type { Execution } from '../../machines/service/execution.ts';
import type { SocketConfig } from '../../machines/socket/config.ts';
import type { TimerConfig } from '../../machines/timer/config.ts';
import type { UnitDefinition } from '../../machines/unit/definition.ts';

type Mutable<Settings> = { -readonly [Key in keyof Settings]: Settings[Key] };

/** The settings whose default depends on others are null until the whole unit has been read. */
type Undecided = 'type' | 'notifyAccess' | 'timeoutStart' | 'timeoutAbort' | 'restartKillSignal';

type ActivatorDraft<Config> = Mutable<Omit<Config, 'kind' | 'unit'>> & { unit: string | null };

/** Null leaves it to tend.conf and the state directory. */
export interface LogSettings {
  readonly file: string | null;
  readonly maxSize: number | null;
  /** Whether tend's own lines go into the log. */
  readonly notes: boolean;
}

export interface InstallSettings {
  wantedBy: readonly string[];
  requiredBy: readonly string[];
  upheldBy: readonly string[];
  alias: readonly string[];
  also: readonly string[];
  defaultInstance: string | null;
}

/** What the directives write to. Values are replaced and never changed in place, so a shallow copy is a copy. */
export interface Draft {
  unit: Mutable<
    Omit<UnitDefinition, 'name' | 'kind' | 'loadState' | 'loadError' | 'maskedByLink' | 'service' | 'activator'>
  > & {
    description: string;
    documentation: readonly string[];
    sourcePath: string | null;
    logging: LogSettings;
    /** As if it were enabled. */
    startsByItself: boolean;
    /** Whether a stop by hand outlasts the daemon. */
    remembersStop: boolean;
  };
  service: Mutable<Omit<ServiceConfig, Undecided | 'execution'>> & {
    [Key in Undecided]: ServiceConfig[Key] | null;
  } & {
    defaultTimeoutStart: number;
    syslogIdentifier: string;
    sysvStartPriority: number | null;
    sockets: readonly string[];
  };
  execution: Mutable<Omit<Execution, 'standardOutput'>> & {
    standardOutput: Execution['standardOutput'] | null;
    defaultStandardOutput: Execution['standardOutput'];
  };
  socket: ActivatorDraft<Omit<SocketConfig, 'triggerLimitBurst'>> & {
    accept: boolean;
    triggerLimitBurst: number | null;
  };
  timer: ActivatorDraft<TimerConfig>;
  path: ActivatorDraft<PathConfig>;
  install: InstallSettings;
}

export function copyDraft({ unit, service, execution, socket, timer, path, install }: Draft): Draft {
  return {
    unit: { ...unit },
    service: { ...service },
    execution: { ...execution },
    socket: { ...socket },
    timer: { ...timer },
    path: { ...path },
    install: { ...install },
  };
}

export const noStatuses = { statuses: [], signals: [] };

/** systemd's defaults. tend.conf can change some of them. */
export const standardDraft: Draft = {
  unit: {
    description: '',
    documentation: [],
    sourcePath: null,
    logging: { file: null, maxSize: null, notes: true },
    startsByItself: false,
    remembersStop: false,
    dependencies: {},
    defaultDependencies: true,
    conditions: [],
    stopWhenUnneeded: false,
    refuseManualStart: false,
    refuseManualStop: false,
    allowIsolate: false,
    ignoreOnIsolate: false,
    onFailureJobMode: 'replace',
    onSuccessJobMode: 'fail',
    failureAction: null,
    successAction: null,
    startLimitAction: null,
    failureActionExitStatus: null,
    successActionExitStatus: null,
    rebootArgument: '',
    collectMode: 'inactive',
  },
  service: {
    type: null,
    exitType: 'main',
    commands: {
      condition: [],
      startPre: [],
      start: [],
      startPost: [],
      reload: [],
      stop: [],
      stopPost: [],
      restartPre: [],
      restartPost: [],
      onFailure: [],
      onSuccess: [],
      readiness: [],
      liveness: [],
    },
    remainAfterExit: false,
    pidFile: null,
    guessMainPid: true,
    notifyAccess: null,
    descriptorStoreMax: 0,
    reloadSignal: 1,
    busName: null,
    sockets: [],
    stopsAfterExit: true,
    successExitStatus: noStatuses,
    restart: 'no',
    restartPreventExitStatus: noStatuses,
    restartForceExitStatus: noStatuses,
    maxFailureRestarts: Infinity,
    maxRestarts: Infinity,
    restartDelay: 100,
    stableAfter: Infinity,
    restartSteps: 0,
    restartMaxDelay: Infinity,
    startLimitInterval: 10_000,
    startLimitBurst: 5,
    timeoutStart: null,
    defaultTimeoutStart: 90_000,
    timeoutStop: 90_000,
    timeoutAbort: null,
    timeoutStartMode: 'terminate',
    timeoutStopMode: 'terminate',
    runtimeMax: Infinity,
    watchdog: Infinity,
    startPhaseLimit: Infinity,
    stopPhaseLimit: Infinity,
    readiness: null,
    liveness: null,
    probeInterval: 10_000,
    probeTimeout: 2000,
    probeFailureThreshold: 3,
    killMode: 'control-group',
    killSignal: 15,
    restartKillSignal: null,
    finalKillSignal: 9,
    watchdogSignal: 6,
    sendSigkill: true,
    sendSighup: false,
    preserveRuntimeDirectory: 'no',
    syslogIdentifier: '',
    sysvStartPriority: null,
  },
  execution: {
    user: null,
    group: null,
    supplementaryGroups: [],
    dynamicUser: false,
    permissionsStartOnly: false,
    capabilityBoundingSet: null,
    ambientCapabilities: null,
    noNewPrivileges: false,
    rootDirectory: null,
    rootDirectoryStartOnly: false,
    workingDirectory: null,
    searchPath: [],
    directories: {},
    directoryModes: {},
    inheritEnvironment: false,
    environment: [],
    environmentFiles: [],
    passEnvironment: [],
    unsetEnvironment: [],
    umask: 0o022,
    limits: {},
    nice: null,
    oomScoreAdjust: null,
    ignoreSigpipe: true,
    keepSession: false,
    standardInput: { kind: 'null' },
    standardInputData: '',
    standardOutput: null,
    defaultStandardOutput: { kind: 'log' },
    standardError: { kind: 'inherit' },
    ttyPath: '/dev/console',
    nonBlocking: false,
    usbDescriptors: null,
    usbStrings: null,
  },
  socket: {
    unit: null,
    accept: false,
    listeners: [],
    maxConnections: 64,
    maxConnectionsPerSource: 0,
    triggerLimitInterval: 2000,
    triggerLimitBurst: null,
    descriptorName: '',
    user: null,
    group: null,
    socketMode: 0o666,
    directoryMode: 0o755,
    backlog: 4096,
    bindIpv6Only: 'default',
    options: {},
    writable: false,
    removeOnStop: false,
    symlinks: [],
  },
  timer: {
    unit: null,
    schedules: [],
    randomizedDelay: 0,
    fixedRandomDelay: false,
    persistent: false,
    remainAfterElapse: true,
    onClockChange: false,
  },
  path: {
    unit: null,
    paths: [],
    makeDirectory: false,
    directoryMode: 0o755,
    triggerLimitInterval: 2000,
    triggerLimitBurst: 200,
  },
  install: { wantedBy: [], requiredBy: [], upheldBy: [], alias: [], also: [], defaultInstance: null },
};
