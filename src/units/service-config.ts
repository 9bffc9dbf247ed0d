import type { ServiceConfig } from '../../machines/service/config.ts';
import type { Execution } from '../../machines/service/execution.ts';
import type { Draft } from './draft.ts';

/** Fills in the settings whose defaults depend on others. */
export function finishService({ service, execution }: Draft): ServiceConfig {
  const {
    defaultTimeoutStart,
    syslogIdentifier: _identifier,
    sysvStartPriority: _priority,
    sockets: _sockets,
    ...settings
  } = service;
  const type = service.type ?? (service.busName ? 'dbus' : service.commands.start.length > 0 ? 'simple' : 'oneshot');
  const mustNotify = type.startsWith('notify') || service.watchdog < Infinity || service.descriptorStoreMax > 0;
  const notifyAccess = service.notifyAccess ?? 'none';
  return {
    ...settings,
    type,
    notifyAccess: mustNotify && notifyAccess === 'none' ? 'main' : notifyAccess,
    timeoutStart: service.timeoutStart ?? (type === 'oneshot' ? Infinity : defaultTimeoutStart),
    timeoutAbort: service.timeoutAbort ?? service.timeoutStop,
    restartKillSignal: service.restartKillSignal ?? service.killSignal,
    execution: finishExecution(execution),
  };
}

function finishExecution({ defaultStandardOutput, ...execution }: Draft['execution']): Execution {
  const hasData = execution.standardInput.kind === 'null' && execution.standardInputData !== '';
  const sharesInput = execution.standardInput.kind === 'tty' || execution.standardInput.kind === 'socket';
  return {
    ...execution,
    noNewPrivileges: execution.noNewPrivileges || execution.dynamicUser,
    standardInput: hasData ? { kind: 'data' } : execution.standardInput,
    standardOutput: execution.standardOutput ?? (sharesInput ? { kind: 'inherit' } : defaultStandardOutput),
  };
}

/** Why these settings cannot work together, with the directive to point at. */
export function findContradiction(config: ServiceConfig, draft: Draft): { directive: string; message: string } | null {
  const { type, commands, restart } = config;
  const found = (directive: string, message: string) => ({ directive, message });
  if (commands.start.length === 0 && !(type === 'oneshot' && draft.unit.successAction)) {
    if (commands.stop.length === 0 || type !== 'oneshot')
      return found('ExecStart', 'it has no ExecStart=: add one to [Service]');
    if (!config.remainAfterExit) return found('ExecStop', 'a service with only ExecStop= needs RemainAfterExit=yes');
  }
  if (type === 'dbus' && !config.busName)
    return found('Type', 'Type=dbus needs BusName=, the name that the service will own');
  if (type !== 'oneshot') {
    const advice =
      'only Type=oneshot may have several ExecStart=: to replace the first, put an empty ExecStart= before this';
    return commands.start.length > 1 ? found('ExecStart', advice) : null;
  }
  if (restart === 'always' || restart === 'on-success') {
    return found(
      'Restart',
      `Restart=${restart} would run a Type=oneshot service for ever: use on-failure, or another type`,
    );
  }
  if (config.restartForceExitStatus.statuses.length + config.restartForceExitStatus.signals.length > 0) {
    return found(
      'RestartForceExitStatus',
      'Type=oneshot does not allow RestartForceExitStatus=: use Restart=on-failure',
    );
  }
  return config.exitType === 'cgroup' ? found('ExitType', 'Type=oneshot does not allow ExitType=cgroup') : null;
}
