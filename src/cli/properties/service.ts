import { stepDirectives, type ServiceConfig, type Step } from '../../../machines/service/config.ts';
import { watchdogInterval } from '../../../machines/service/delays.ts';
import type { Exit } from '../../../machines/service/outcome.ts';
import type { CommandRun, Moment } from '../../history/facts.ts';
import type { UnitView } from '../../runtime/view.ts';
import { exitStatusText } from '../../system/exit-status.ts';
import { signalName } from '../../system/signals.ts';
import { formatTimeSpan } from '../../units/syntax/time-span.ts';
import { formatTimestamp } from '../output/time.ts';
import { timestamp, type Properties } from './values.ts';

/** The numbers of CLD_EXITED and its kin. */
const exitCodes: Record<Exit['code'], number> = { exited: 1, killed: 2, dumped: 3 };

export function serviceProperties({ context, facts, keeperPid, unit }: UnitView, config: ServiceConfig): Properties {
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

const ascending = (numbers: readonly number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);

function describeRun(run: CommandRun | undefined): string {
  const time = (moment: Moment | undefined): string => `[${moment ? formatTimestamp(moment[0]) : 'n/a'}]`;
  const { exit } = run ?? {};
  const status = !exit ? '0/0' : exit.code === 'exited' ? exit.status : `${exit.status}/${exitStatusText(exit)}`;
  return `start_time=${time(run?.began)} ; stop_time=${time(run?.ended)} ; pid=${run?.pid ?? 0} ; code=${exit?.code ?? '(null)'} ; status=${status}`;
}
