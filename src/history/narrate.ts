import type { SnapshotFrom } from 'xstate';
import { stepNames, type ServiceConfig } from '../../machines/service/config.ts';
import type { Process, ServiceContext } from '../../machines/service/context.ts';
import { hookRetryDelay, restartDelay, watchdogInterval } from '../../machines/service/delays.ts';
import type { Notification, ServiceEvent } from '../../machines/service/events.ts';
import type { serviceMachine } from '../../machines/service/machine.ts';
import { isFailure, isListed, restartsAfter } from '../../machines/service/outcome.ts';
import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { delayOf } from '../runtime/scheduler.ts';
import { describeExit } from '../system/exit-status.ts';
import { signalName } from '../system/signals.ts';
import { formatPlace, type Place } from '../units/problem.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import type { Clause, HistoryEntry } from './entry.ts';
import type { ChartStep } from './steps.ts';

export type ServiceSnapshot = SnapshotFrom<typeof serviceMachine>;
export type Origins = Readonly<Record<string, Place>>;

/** A clause, and the directives that may have set what it names. The first that a file sets gives its place. */
export type Said = readonly [text: string, ...directives: string[]];

/** Puts a service's step into words. Null for one that moved nothing, such as a watchdog's ping. */
export function narrate(step: ChartStep<ServiceSnapshot>, origins: Origins, at: number): HistoryEntry | null {
  const { before, after, transitions } = step;
  const moves = transitions.filter(({ source, target }) => target && source.path[0] === 'lifecycle');
  const retries = transitions.some(({ eventType }) => eventType === 'hook.retry');
  const isRetry = moves.every(({ source, target }) => source.key === 'awaitingPidFile' && target?.[0] === source);
  if (isRetry && !retries && before.context.result === after.context.result) return null;
  const isRunning = (snapshot: ServiceSnapshot): boolean =>
    snapshot.matches({ lifecycle: 'activating' }) || snapshot.matches({ lifecycle: 'active' });
  const failedNow = after.context.result !== before.context.result && after.context.result !== 'success';
  const response = responseTo(step);
  return {
    at,
    event: step.event.type,
    cause: locate(causeOf(step.event as ServiceEvent, before), origins),
    ...(response && { response: locate(response, origins) }),
    decisive: failedNow || ((isRunning(before) || step.event.type === 'start') && !isRunning(after)),
    state: after.value,
    ...stateNamesOf(after),
    result: after.context.result,
  };
}

export function locate([text, ...directives]: Said, origins: Origins): Clause {
  const place = directives.map((name) => origins[name]).find(Boolean);
  return place ? { text, place: formatPlace(place) } : { text };
}

/** The setting behind one of the chart's delays. */
export function describeDelay(delay: string, context: ServiceContext): Said | undefined {
  const { config } = context;
  const setting = (name: string, value: number, ...others: string[]): Said => [
    `${name}=${formatDuration(value)}`,
    name,
    ...others,
  ];
  const settings: Record<string, () => Said> = {
    timeoutStart: () => setting('TimeoutStartSec', config.timeoutStart, 'TimeoutSec'),
    timeoutStop: () => setting('TimeoutStopSec', config.timeoutStop, 'TimeoutSec'),
    timeoutAbort: () => setting('TimeoutAbortSec', config.timeoutAbort, 'TimeoutStopSec', 'TimeoutSec'),
    runtimeMax: () => setting('RuntimeMaxSec', config.runtimeMax),
    watchdog: () => setting('WatchdogSec', watchdogInterval(context)),
    restartDelay: () => setting('RestartSec', restartDelay(context)),
    startPhaseLimit: () => setting('TimeoutStartSec', config.startPhaseLimit),
    stopPhaseLimit: () => setting('TimeoutStopSec', config.stopPhaseLimit),
    probeTimeout: () => setting('ProbeTimeoutSec', config.probeTimeout, 'LivenessProbe'),
    hookRetryDelay: () => [`the delay of ${formatDuration(hookRetryDelay(context))} before another try`],
    startLimitInterval: () => setting('StartLimitIntervalSec', config.startLimitInterval),
  };
  return settings[delay]?.();
}

export function describeCommand(
  { step, index }: Pick<Process, 'step' | 'index'>,
  what: string,
  config?: ServiceConfig,
): Said {
  const directive = stepNames[step];
  const label = config?.commands[step][index]?.own?.label;
  return [`${label ? `[${label}]` : `${directive}=`} ${what}`, `${directive}.${index}`];
}

function causeOf(event: ServiceEvent, before: ServiceSnapshot): Said {
  const { context } = before;
  const { main, control, config } = context;
  const [timer, ...directives] = describeDelay(delayOf(event.type) ?? '', context) ?? [];
  if (timer) return [`${timer} ran out${timer.startsWith('Watchdog') ? ' with no WATCHDOG=1' : ''}`, ...directives];
  switch (event.type) {
    case 'start':
      if (event.trigger && 'result' in event.trigger) return [`the end of ${event.trigger.unit} called for a start`];
      return [
        before.matches({ lifecycle: 'autoRestart' }) ? `restart ${context.restarts} was due` : 'a start was requested',
      ];
    case 'stop':
      return [`a ${event.reason} was requested`];
    case 'reload':
      return ['a reload was requested'];
    case 'resetFailed':
      return ['its failure was reset'];
    case 'restart.refused':
      return ['the restart was called off'];
    case 'main.started':
      return main ? describeCommand(main, `began as process ${event.pid}`, config) : ['it began'];
    case 'main.executed':
      return main ? describeCommand(main, 'executed its program', config) : ['it began'];
    case 'main.exited':
    case 'control.exited': {
      const process = event.type === 'main.exited' ? main : control;
      const what = event.exit ? describeExit(event.exit) : 'could not be run';
      const [text, origin = ''] = process ? describeCommand(process, what, config) : [what];
      return [event.type === 'main.exited' && event.exit ? `the main process ${what}` : text, origin];
    }
    case 'tree.emptied':
      return ['its last process ended'];
    case 'pidFile.read':
      return [`PIDFile= named process ${event.mainCandidate}`, 'PIDFile'];
    case 'notified':
      return [`it sent ${describeNotification(event.message)}`];
    case 'bus.acquired':
    case 'bus.lost':
      return [`BusName=${config.busName} ${event.type === 'bus.lost' ? 'lost its owner' : 'got an owner'}`, 'BusName'];
    case 'bus.unreachable':
      return [event.problem, 'BusName'];
    case 'probe.ended':
      if (event.problem === null) return ['ReadinessProbe= passed', 'ReadinessProbe'];
      return [`LivenessProbe= failed ${context.probeFailures + 1} times in a row: ${event.problem}`, 'LivenessProbe'];
    case 'keeper.lost':
      return ['its keeper was lost, so its processes were killed'];
    default:
      return [`${event.type} arrived`];
  }
}

function describeNotification({ announce, watchdog }: Notification): string {
  if (watchdog === 'trigger') return 'WATCHDOG=trigger';
  return announce ? `${announce.toUpperCase()}=1` : 'a notification';
}

function responseTo({ before, after, transitions, event }: ChartStep<ServiceSnapshot>): Said | undefined {
  const { config, result, mainExit, stopReason } = after.context;
  const passed = (guard: string): boolean => transitions.some((transition) => transition.guard === guard);
  const left = (state: string): boolean => transitions.some(({ source }) => source.key === state);
  if (passed('startLimitHit')) {
    const limit = `StartLimitBurst=${config.startLimitBurst} gave up: it allows no more starts in ${formatDuration(config.startLimitInterval)}`;
    return [limit, 'StartLimitBurst', 'StartLimitIntervalSec'];
  }
  if (passed('shouldRetry'))
    return [`its own Restart= tries it again after ${formatDuration(hookRetryDelay(after.context))}`];
  if (passed('restartsUsedUp')) {
    const [limit, name] =
      after.context.restarts >= config.maxRestarts
        ? [config.maxRestarts, 'MaxAutomaticRestarts']
        : [config.maxFailureRestarts, 'MaxFailureRestarts'];
    return [`${name}=${limit} allows no more restarts`, name];
  }
  if (passed('leftoversBlockStart')) return ['processes that SendSIGKILL=no spared still run', 'SendSIGKILL'];
  if (passed('shouldRestart')) {
    const forced = !restartsAfter[config.restart](result);
    const rule = forced ? 'RestartForceExitStatus=' : `Restart=${config.restart}`;
    const delay = restartDelay(after.context);
    return [
      `${rule} restarts it ${delay === 0 ? 'at once' : `after ${formatDuration(delay)}`}`,
      forced ? 'RestartForceExitStatus' : 'Restart',
    ];
  }
  if (left('ended') && stopReason === null && result !== 'exec-condition') {
    if (isListed(mainExit, config.restartPreventExitStatus))
      return ['RestartPreventExitStatus= rules out a restart', 'RestartPreventExitStatus'];
    if (isFailure(result) || config.restart !== 'no')
      return [`Restart=${config.restart} does not restart it`, 'Restart'];
  }
  if (result !== before.context.result && result === 'exec-condition') return ['that skips the start'];
  if (result !== before.context.result && result === 'protocol') {
    if (left('awaitingHealth')) return ['ReadinessProbe= had not passed yet', 'ReadinessProbe'];
    return config.type === 'forking'
      ? ['PIDFile= never named one of its processes', 'PIDFile']
      : [`Type=${config.type} needs READY=1 first`, 'Type'];
  }
  if (passed('remainsAfterExit') && event.type !== 'control.exited')
    return ['RemainAfterExit=yes keeps it active', 'RemainAfterExit'];
  return describeSignal(before, after);
}

function describeSignal(before: ServiceSnapshot, after: ServiceSnapshot): Said | undefined {
  const { config, stopReason } = after.context;
  const { subState } = stateNamesOf(after);
  const isAnnounced = after.matches({ lifecycle: { deactivating: { killing: 'stopAnnounced' } } });
  if (subState === stateNamesOf(before).subState || isAnnounced) return undefined;
  const sent = (signal: number, ...directives: string[]): Said => [`SIG${signalName(signal)} was sent`, ...directives];
  if (subState.endsWith('-sigkill')) return sent(config.finalKillSignal, 'FinalKillSignal');
  if (subState.endsWith('-watchdog')) return sent(config.watchdogSignal, 'WatchdogSignal');
  if (!subState.endsWith('-sigterm')) return undefined;
  return stopReason === 'restart'
    ? sent(config.restartKillSignal, 'RestartKillSignal', 'KillSignal')
    : sent(config.killSignal, 'KillSignal');
}
