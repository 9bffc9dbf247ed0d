import { canReload, stepDirectives, type ServiceConfig, type Step } from '../../../machines/service/config.ts';
import { watchdogInterval } from '../../../machines/service/delays.ts';
import { directoryKinds, type Execution, type Input, type Output } from '../../../machines/service/execution.ts';
import type { Exit } from '../../../machines/service/outcome.ts';
import { inverseRelations, type Relation } from '../../../machines/unit/definition.ts';
import type { CommandRun, Milestone, Moment } from '../../history/facts.ts';
import type { UnitView } from '../../runtime/view.ts';
import { capabilityNames } from '../../system/capabilities.ts';
import { exitStatusText } from '../../system/exit-status.ts';
import { signalName } from '../../system/signals.ts';
import { unitFileState } from '../../units/install/enablement.ts';
import { readPresets } from '../../units/install/presets.ts';
import type { Catalog } from '../../units/loading/catalog.ts';
import { formatTimeSpan } from '../../units/syntax/time-span.ts';
import { splitAssignment } from '../../units/syntax/variables.ts';
import { quoteWord } from '../../units/syntax/words.ts';
import { endActionName } from '../../units/values/unit.ts';
import { UNLIMITED } from '../../units/values/execution.ts';
import { activatorProperties, octal } from './activator-properties.ts';
import { formatTimestamp } from './time.ts';

/** A list gives one line for each item. A function is called only if the property is wanted. Undefined is no property. */
type Value = string | number | boolean | null | undefined | readonly string[];
export type Properties = Record<string, Value | (() => Value)>;

const relations = [...new Set(Object.entries(inverseRelations).flat())] as Relation[];
const milestones: Milestone[] = ['StateChange', 'InactiveExit', 'ActiveEnter', 'ActiveExit', 'InactiveEnter'];
/** The numbers of CLD_EXITED and its kin. */
const exitCodes: Record<Exit['code'], number> = { exited: 1, killed: 2, dumped: 3 };

/** What `show` prints, under systemd's names. */
export function unitProperties(view: UnitView, catalog: Catalog, trusted: boolean): Properties {
  const { name, unit, facts, job } = view;
  const { sources, service, loadState } = unit;
  const isLoaded = loadState === 'loaded';
  const unmet = facts.conditions?.unmet ?? '';
  const errorName = { 'not-found': 'NoSuchUnit', masked: 'UnitMasked' }[loadState as string] ?? 'BadUnitSetting';
  return {
    ...(service && serviceProperties(view, service)),
    ...(service && executionProperties(service.execution, trusted)),
    ...(unit.activator && activatorProperties(view, unit.activator)),
    Id: name,
    Names: sources.names.join(' '),
    ...Object.fromEntries(relations.map((relation) => [relation, () => view.related(relation).join(' ')])),
    Documentation: unit.documentation.map(shellWord).join(' '),
    Description: unit.description,
    LoadState: loadState,
    ActiveState: view.activeState,
    SubState: view.subState,
    FragmentPath: sources.fragmentPath,
    SourcePath: unit.sourcePath,
    DropInPaths: sources.files
      .slice(1)
      .map(({ path }) => path)
      .join(' '),
    UnitFileState: () => unitFileState(catalog, name) ?? '',
    UnitFilePreset: () => sources.fragmentPath && presetsOf(catalog)(name),
    ...Object.assign({}, ...milestones.map((milestone) => timestamp(milestone, facts.moments[milestone]))),
    CanStart: isLoaded && !unit.refuseManualStart,
    CanStop: !unit.refuseManualStop,
    CanReload: isLoaded && (service ? canReload(service) : view.related('PropagatesReloadTo').length > 0),
    CanIsolate: unit.allowIsolate,
    Job: job?.id ?? '',
    StopWhenUnneeded: unit.stopWhenUnneeded,
    RefuseManualStart: unit.refuseManualStart,
    RefuseManualStop: unit.refuseManualStop,
    AllowIsolate: unit.allowIsolate,
    DefaultDependencies: unit.defaultDependencies,
    OnSuccessJobMode: unit.onSuccessJobMode,
    OnFailureJobMode: unit.onFailureJobMode,
    IgnoreOnIsolate: unit.ignoreOnIsolate,
    // The daemon reads changed files by itself.
    NeedDaemonReload: false,
    ConditionResult: wasTested(view) && !unmet.startsWith('Condition'),
    AssertResult: wasTested(view) && unmet === '',
    ...timestamp('Condition', facts.conditions?.at),
    LoadError: isLoaded
      ? undefined
      : `org.freedesktop.systemd1.${errorName} ${JSON.stringify(trusted ? unit.loadError : loadState)}`,
    Transient: false,
    Perpetual: false,
    Following: '',
    FreezerState: 'running',
    StartLimitAction: endActionName(unit.startLimitAction),
    FailureAction: endActionName(unit.failureAction),
    FailureActionExitStatus: unit.failureActionExitStatus,
    SuccessAction: endActionName(unit.successAction),
    SuccessActionExitStatus: unit.successActionExitStatus,
    RebootArgument: unit.rebootArgument,
    InvocationID: view.invocationId,
    CollectMode: unit.collectMode,
    NotEnforced: unit.unenforced.map((setting) => setting.name).join(' '),
  };
}

/** Reads the preset files once, and then gives any unit's preset as it is printed. */
export function presetsOf({ index }: Catalog): (name: string) => string {
  const presetOf = readPresets(index.layout);
  return (name) => `${presetOf(name).action.replace(/e$/, '')}ed`;
}

const ascending = (numbers: readonly number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);

/** A list's items are quoted so that a shell can read them. */
function shellWord(text: string): string {
  const quoted = quoteWord(text);
  return (quoted === text && /[`$*?[()<>|&;!]/.test(text) ? `"${text}"` : quoted).replace(/[`$]/g, '\\$&');
}

/** A variable keeps the place of its first assignment, and the value of its last. */
const lastAssignments = (assignments: readonly string[]): string[] => [
  ...new Map(assignments.map((assignment) => [splitAssignment(assignment)[0], assignment])).values(),
];

const wasTested = ({ facts }: UnitView): boolean => Boolean(facts.conditions ?? facts.moments.InactiveExit);

function serviceProperties({ context, facts, keeperPid, unit }: UnitView, config: ServiceConfig): Properties {
  const statuses = ({ statuses: numbers, signals }: ServiceConfig['successExitStatus']): string =>
    [...ascending(numbers), ...ascending(signals).map(signalName)].join(' ');
  const commandsOf = (step: Step): string[] =>
    config.commands[step].map(({ program, argv, ignoreFailure }, index) => {
      const run = describeRun(facts.commands[`${step}.${index}`]);
      return `{ path=${program} ; argv[]=${argv.join(' ')} ; ignore_errors=${ignoreFailure ? 'yes' : 'no'} ; ${run} }`;
    });
  const exit = context?.mainExit;
  return {
    Type: config.type,
    ExitType: config.exitType,
    Restart: config.restart,
    PIDFile: config.pidFile,
    BusName: config.busName,
    NotifyAccess: config.notifyAccess,
    RestartUSec: formatTimeSpan(config.restartDelay),
    RestartSteps: config.restartSteps,
    RestartMaxDelayUSec: formatTimeSpan(config.restartMaxDelay),
    TimeoutStartUSec: formatTimeSpan(config.timeoutStart),
    TimeoutStopUSec: formatTimeSpan(config.timeoutStop),
    TimeoutAbortUSec: formatTimeSpan(config.timeoutAbort),
    TimeoutStartFailureMode: config.timeoutStartMode,
    TimeoutStopFailureMode: config.timeoutStopMode,
    RuntimeMaxUSec: formatTimeSpan(config.runtimeMax),
    WatchdogUSec: formatTimeSpan(context?.main ? watchdogInterval(context) : config.watchdog),
    StartLimitIntervalUSec: formatTimeSpan(config.startLimitInterval),
    StartLimitBurst: config.startLimitBurst,
    RemainAfterExit: config.remainAfterExit,
    GuessMainPID: config.guessMainPid,
    RestartPreventExitStatus: statuses(config.restartPreventExitStatus),
    RestartForceExitStatus: statuses(config.restartForceExitStatus),
    SuccessExitStatus: statuses(config.successExitStatus),
    MainPID: context?.main?.pid ?? 0,
    ControlPID: context?.control?.pid ?? 0,
    KeeperPID: keeperPid ?? 0,
    FileDescriptorStoreMax: config.descriptorStoreMax,
    NFileDescriptorStore: context?.stored.length ?? 0,
    StatusText: context?.statusText ?? '',
    StatusErrno: context?.statusErrno ?? 0,
    Result: context?.result ?? 'success',
    ReloadResult: context?.reloadResult ?? 'success',
    NRestarts: context?.restarts ?? 0,
    ...timestamp('ExecMainStart', facts.main?.began),
    ...timestamp('ExecMainExit', facts.main?.ended),
    ExecMainPID: facts.main?.pid ?? 0,
    ExecMainCode: exit ? exitCodes[exit.code] : 0,
    ExecMainStatus: exit?.status ?? 0,
    ...Object.fromEntries(
      Object.entries(stepDirectives).map(([step, directive]) => [directive, () => commandsOf(step as Step)]),
    ),
    SyslogIdentifier: unit.syslogIdentifier,
    RuntimeDirectoryPreserve: config.preserveRuntimeDirectory,
    KillMode: config.killMode,
    KillSignal: config.killSignal,
    RestartKillSignal: config.restartKillSignal,
    FinalKillSignal: config.finalKillSignal,
    SendSIGKILL: config.sendSigkill,
    SendSIGHUP: config.sendSighup,
    WatchdogSignal: config.watchdogSignal,
    ReloadSignal: config.reloadSignal,
  };
}

function executionProperties(execution: Execution, trusted: boolean): Properties {
  const limit = (value: string): string => (BigInt(value) === UNLIMITED ? 'infinity' : value);
  const capabilities = (set: string | bigint): string => capabilityNames(BigInt(set)).join(' ');
  const stream = ({ kind }: Input | Output): string => (kind === 'log' ? 'journal' : kind);
  const { workingDirectory: directory } = execution;
  return {
    Environment: trusted ? lastAssignments(execution.environment).map(shellWord).join(' ') : undefined,
    EnvironmentFiles: execution.environmentFiles.map(
      ({ path, optional }) => `${path} (ignore_errors=${optional ? 'yes' : 'no'})`,
    ),
    PassEnvironment: execution.passEnvironment.join(' '),
    UMask: octal(execution.umask),
    ...Object.fromEntries(
      Object.entries(execution.limits).flatMap(([name, { soft, hard }]) => [
        [`Limit${name}`, limit(hard)],
        [`Limit${name}Soft`, limit(soft)],
      ]),
    ),
    WorkingDirectory: directory && `${directory.optional ? '!' : ''}${directory.path}`,
    RootDirectory: execution.rootDirectory,
    RootDirectoryStartOnly: execution.rootDirectoryStartOnly,
    PermissionsStartOnly: execution.permissionsStartOnly,
    OOMScoreAdjust: execution.oomScoreAdjust ?? 0,
    Nice: execution.nice ?? 0,
    StandardInput: stream(execution.standardInput),
    StandardOutput: stream(execution.standardOutput),
    StandardError: stream(execution.standardError),
    CapabilityBoundingSet: capabilities(execution.capabilityBoundingSet ?? UNLIMITED),
    AmbientCapabilities: capabilities(execution.ambientCapabilities ?? 0n),
    User: execution.user,
    Group: execution.group,
    SupplementaryGroups: execution.supplementaryGroups.join(' '),
    DynamicUser: execution.dynamicUser,
    NonBlocking: execution.nonBlocking,
    IgnoreSIGPIPE: execution.ignoreSigpipe,
    NoNewPrivileges: execution.noNewPrivileges,
    ...Object.fromEntries(
      directoryKinds.flatMap((kind) => [
        [`${kind}Directory`, execution.directories[kind]?.map(({ path }) => path).join(' ') ?? ''],
        [`${kind}DirectoryMode`, octal(execution.directoryModes[kind] ?? 0o755)],
      ]),
    ),
  };
}

function timestamp(name: string, moment: Moment | undefined): Properties {
  return {
    [`${name}Timestamp`]: () => (moment ? formatTimestamp(moment[0]) : ''),
    [`${name}TimestampMonotonic`]: Math.round((moment?.[1] ?? 0) * 1000),
  };
}

function describeRun(run: CommandRun | undefined): string {
  const time = (moment: Moment | undefined): string => `[${moment ? formatTimestamp(moment[0]) : 'n/a'}]`;
  const { exit } = run ?? {};
  const status = !exit ? '0/0' : exit.code === 'exited' ? exit.status : `${exit.status}/${exitStatusText(exit)}`;
  return `start_time=${time(run?.began)} ; stop_time=${time(run?.ended)} ; pid=${run?.pid ?? 0} ; code=${exit?.code ?? '(null)'} ; status=${status}`;
}
