import {
  killModes,
  notifyAccesses,
  restartPolicies,
  serviceTypes,
  stepDirectives,
  timeoutModes,
} from '../../../machines/service/config.ts';
import { noStatuses } from '../defaults.ts';
import { parseCommandLine } from '../syntax/command-line.ts';
import { absolutePath, boolean, count, integer, oneOf, signal, text, timeLimit, timeSpan } from '../values/basic.ts';
import { mapped, optional, words } from '../values/parser.ts';
import { busName, exitStatusEntry, pidFile, preserveMode, socketName } from '../values/unit.ts';
import { rowsFor, type Directive } from './row.ts';

const { set, list, collect, custom } = rowsFor('Service', 'service');
const execution = rowsFor('Service', 'execution');

type Step = keyof typeof stepDirectives;

function commands(step: Step): Directive {
  return collect(
    stepDirectives[step],
    { syntax: 'command line', parse: parseCommandLine },
    (service, command) => (service.commands = { ...service.commands, [step]: [...service.commands[step], command] }),
    (service) => (service.commands = { ...service.commands, [step]: [] }),
  );
}

function statuses(
  name: string,
  key: 'successExitStatus' | 'restartPreventExitStatus' | 'restartForceExitStatus',
): Directive {
  return collect(
    name,
    words(exitStatusEntry),
    (service, entry) => {
      const { statuses, signals } = service[key];
      service[key] = { statuses: [...statuses, ...entry.statuses], signals: [...signals, ...entry.signals] };
    },
    (service) => (service[key] = noStatuses),
  );
}

export const serviceDirectives: readonly Directive[] = [
  set('Type', 'type', oneOf(serviceTypes)),
  set('BusName', 'busName', optional(busName)),
  list('Sockets', 'sockets', words(socketName, 'none')),
  execution.set('NonBlocking', 'nonBlocking', boolean),
  execution.set('USBFunctionDescriptors', 'usbDescriptors', optional(absolutePath)),
  execution.set('USBFunctionStrings', 'usbStrings', optional(absolutePath)),
  {
    ...set('ExitType', 'exitType', oneOf(['main', 'cgroup'])),
    note: "cgroup means all processes below the unit's keeper.",
  },
  ...(Object.keys(stepDirectives) as Step[]).map(commands),
  set('RemainAfterExit', 'remainAfterExit', boolean),
  { ...set('PIDFile', 'pidFile', optional(pidFile)), note: 'It must name a process of the service, whoever owns it.' },
  set('GuessMainPID', 'guessMainPid', boolean),
  set('NotifyAccess', 'notifyAccess', oneOf(notifyAccesses)),
  set('FileDescriptorStoreMax', 'descriptorStoreMax', count),
  set('ReloadSignal', 'reloadSignal', signal),

  statuses('SuccessExitStatus', 'successExitStatus'),
  set('Restart', 'restart', oneOf(restartPolicies)),
  statuses('RestartPreventExitStatus', 'restartPreventExitStatus'),
  statuses('RestartForceExitStatus', 'restartForceExitStatus'),
  set('RestartSec', 'restartDelay', timeSpan),
  set('RestartSteps', 'restartSteps', count),
  set('RestartMaxDelaySec', 'restartMaxDelay', timeSpan),

  custom('TimeoutSec', timeLimit, (service, limit) => (service.timeoutStart = service.timeoutStop = limit)),
  set('TimeoutStartSec', 'timeoutStart', timeLimit),
  set('TimeoutStopSec', 'timeoutStop', timeLimit),
  set('TimeoutAbortSec', 'timeoutAbort', optional(timeSpan)),
  set('TimeoutStartFailureMode', 'timeoutStartMode', oneOf(timeoutModes)),
  set('TimeoutStopFailureMode', 'timeoutStopMode', oneOf(timeoutModes)),
  set('RuntimeMaxSec', 'runtimeMax', timeSpan),
  set('WatchdogSec', 'watchdog', timeLimit),

  set(
    'KillMode',
    'killMode',
    mapped(optional(oneOf(killModes)), (mode) => mode ?? 'control-group'),
  ),
  set('KillSignal', 'killSignal', signal),
  set('RestartKillSignal', 'restartKillSignal', signal),
  set('FinalKillSignal', 'finalKillSignal', signal),
  set('WatchdogSignal', 'watchdogSignal', signal),
  set('SendSIGKILL', 'sendSigkill', boolean),
  set('SendSIGHUP', 'sendSighup', boolean),

  set('RuntimeDirectoryPreserve', 'preserveRuntimeDirectory', preserveMode),
  set('SyslogIdentifier', 'syslogIdentifier', text),
  {
    ...set('SysVStartPriority', 'sysvStartPriority', integer(0, 99)),
    note: 'Orders the service among the SysV scripts that have no LSB header.',
  },
];
