import type { ServiceConfig } from '../../machines/service/config.ts';
import type { Execution } from '../../machines/service/execution.ts';
import type { UnitDefinition } from '../../machines/unit/definition.ts';

type Mutable<Settings> = { -readonly [Key in keyof Settings]: Settings[Key] };

/** The settings whose default depends on others are null until the whole unit has been read. */
type Undecided = 'type' | 'notifyAccess' | 'timeoutStart' | 'timeoutAbort' | 'restartKillSignal';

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
  unit: Mutable<Omit<UnitDefinition, 'name' | 'kind' | 'loadState' | 'loadError' | 'maskedByLink' | 'service'>> & {
    description: string;
    documentation: readonly string[];
    sourcePath: string | null;
  };
  service: Mutable<Omit<ServiceConfig, Undecided | 'execution'>> & {
    [Key in Undecided]: ServiceConfig[Key] | null;
  } & { defaultTimeoutStart: number; syslogIdentifier: string; sysvStartPriority: number | null };
  execution: Mutable<Omit<Execution, 'standardOutput'>> & {
    standardOutput: Execution['standardOutput'] | null;
    defaultStandardOutput: Execution['standardOutput'];
  };
  install: InstallSettings;
}

export function copyDraft({ unit, service, execution, install }: Draft): Draft {
  return { unit: { ...unit }, service: { ...service }, execution: { ...execution }, install: { ...install } };
}

export const noStatuses = { statuses: [], signals: [] };

/** systemd's defaults. tend.conf can change some of them. */
export const standardDraft: Draft = {
  unit: {
    description: '',
    documentation: [],
    sourcePath: null,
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
    commands: { condition: [], startPre: [], start: [], startPost: [], reload: [], stop: [], stopPost: [] },
    remainAfterExit: false,
    pidFile: null,
    guessMainPid: true,
    notifyAccess: null,
    descriptorStoreMax: 0,
    reloadSignal: 1,
    successExitStatus: noStatuses,
    restart: 'no',
    restartPreventExitStatus: noStatuses,
    restartForceExitStatus: noStatuses,
    restartDelay: 100,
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
    environment: [],
    environmentFiles: [],
    passEnvironment: [],
    unsetEnvironment: [],
    umask: 0o022,
    limits: {},
    nice: null,
    oomScoreAdjust: null,
    ignoreSigpipe: true,
    standardInput: { kind: 'null' },
    standardInputData: '',
    standardOutput: null,
    defaultStandardOutput: { kind: 'log' },
    standardError: { kind: 'inherit' },
    ttyPath: '/dev/console',
  },
  install: { wantedBy: [], requiredBy: [], upheldBy: [], alias: [], also: [], defaultInstance: null },
};
