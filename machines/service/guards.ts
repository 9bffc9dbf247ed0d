import type { NotifyAccess, ServiceType, Step, TimeoutMode } from './config.ts';
import type { ServiceContext } from './context.ts';
import type { ServiceEvent } from './events.ts';
import { killPlan, type KillKind } from './kill-plan.ts';
import { isFailure } from './outcome.ts';
import { callsForRestart, controlResult, hasUsedUp, hookRules } from './restart-rules.ts';

interface Args {
  readonly context: ServiceContext;
  readonly event: ServiceEvent;
}

const admitted: Readonly<Record<NotifyAccess, readonly string[]>> = {
  none: [],
  main: ['main'],
  exec: ['main', 'control'],
  all: ['main', 'control', 'other'],
};

export function typeIs({ context }: Args, { types }: { types: readonly ServiceType[] }): boolean {
  return types.includes(context.config.type);
}

export function startTimeoutModeIs({ context }: Args, { mode }: { mode: TimeoutMode }): boolean {
  return context.config.timeoutStartMode === mode;
}

export function stopTimeoutModeIs({ context }: Args, { mode }: { mode: TimeoutMode }): boolean {
  return context.config.timeoutStopMode === mode;
}

export function hasStartLimit({ context: { config } }: Args): boolean {
  return config.startLimitInterval > 0 && config.startLimitBurst > 0;
}

export function startLimitHit({ context, event }: Args): boolean {
  const config = (event.type === 'start' && event.config) || context.config;
  return hasStartLimit({ context: { ...context, config }, event }) && context.startsInWindow >= config.startLimitBurst;
}

/** Processes that SendSIGKILL=no let live may still be writing the data that a second instance would open. */
export function leftoversBlockStart({ context: { config, populated } }: Args): boolean {
  return populated && !config.sendSigkill && (config.killMode === 'control-group' || config.killMode === 'mixed');
}

export function commandFailed({ event }: Args): boolean {
  return 'result' in event && event.result !== 'success';
}

export function moreCommands({ context, event }: Args): boolean {
  return 'process' in event && event.process.index + 1 < context.config.commands[event.process.step].length;
}

export function mainFound({ event }: Args): boolean {
  return 'mainCandidate' in event && event.mainCandidate !== null;
}

export function pidFileMissing(args: Args): boolean {
  return args.context.config.pidFile !== null && !mainFound(args);
}

/** ExecStartPost= may be what writes the file, so the wait for it then comes after that step. */
export function pidFileDue(args: Args): boolean {
  return pidFileMissing(args) && args.context.config.commands.startPost.length === 0;
}

export function treeEmpty({ context }: Args): boolean {
  return !context.populated;
}

export function outlivesMain({ context }: Args): boolean {
  return context.config.exitType === 'cgroup' && context.populated;
}

/** After the main process has exited cleanly, another may yet send READY=1. */
export function mayStillBeReady({ context: { config, populated } }: Args): boolean {
  return populated && config.remainAfterExit && config.notifyAccess !== 'main';
}

export function runFailed({ context }: Args): boolean {
  return isFailure(context.result);
}

export function alive({ context: { main, hadMain, config, populated } }: Args): boolean {
  return main !== null || (populated && (!hadMain || config.exitType === 'cgroup'));
}

export function gone(args: Args): boolean {
  return !alive(args);
}

export function remainsAfterExit({ context }: Args): boolean {
  return context.config.remainAfterExit;
}

/** It is active only through RemainAfterExit=, so that RuntimeMaxSec= has nothing to limit. */
export function hasExited(args: Args): boolean {
  return gone(args) && args.context.control === null;
}

export function announcedReloading(args: Args): boolean {
  return alive(args) && args.context.announced === 'reloading';
}

export function announcedStopping(args: Args): boolean {
  return alive(args) && args.context.announced === 'stopping';
}

export function reloadsBySignal({ context }: Args): boolean {
  return context.config.type === 'notify-reload' && context.main !== null;
}

export function notifyAllowed({ context, event }: Args): boolean {
  return event.type === 'notified' && admitted[context.config.notifyAccess].includes(event.sender);
}

export function mainAndControlGone({ context }: Args): boolean {
  return context.main === null && context.control === null;
}

export function nobodyLeft({ context }: Args, { kind }: { kind: KillKind }): boolean {
  return killPlan(context, kind) === null;
}

export function sparesSigkill({ context }: Args): boolean {
  return !context.config.sendSigkill;
}

export function shouldRestart({ context }: Args): boolean {
  const { config, result, mainExit, stopReason } = context;
  return stopReason === null && callsForRestart(config, result, mainExit);
}

export function restartsUsedUp(args: Args): boolean {
  return shouldRestart(args) && hasUsedUp(args.context.config, args.context, args.context.result);
}

/** Once the service itself has failed, trying a step of its start again could only put off the end. */
export function shouldRetry({ context, event }: Args): boolean {
  const [rules, { hook }] = [hookRules(context), context];
  if (!rules || !hook || event.type !== 'control.exited') return false;
  if ((hook.step === 'startPost' || hook.step === 'restartPost') && isFailure(context.result)) return false;
  const result = controlResult(context, event.exit);
  return callsForRestart(rules, result, event.exit) && !hasUsedUp(rules, hook, result);
}

export function hookGone({ context }: Args): boolean {
  return context.hook === null;
}

export function hasCommands({ context }: Args, { step }: { step: Step }): boolean {
  return context.config.commands[step].length > 0;
}

export function preparesRestart(args: Args): boolean {
  return args.event.type === 'stop' && args.event.reason === 'restart' && hasCommands(args, { step: 'restartPre' });
}

/** A restart that did not begin with the stop of an active service runs restart_pre just before its start. */
export function owesRestartPre({ context, event }: Args, { automatic }: { automatic: boolean }): boolean {
  const config = (event.type === 'start' && event.config) || context.config;
  return (
    config.commands.restartPre.length > 0 &&
    (automatic || (context.stopReason === 'restart' && !context.restartPrepared))
  );
}

export function owesRestartPost(args: Args): boolean {
  return args.context.isRestart && hasCommands(args, { step: 'restartPost' });
}

export function concludes(args: Args, { step }: { step: 'onFailure' | 'onSuccess' }): boolean {
  return (
    args.context.stopReason !== 'restart' && runFailed(args) === (step === 'onFailure') && hasCommands(args, { step })
  );
}

export function skipsStopAfterExit({ context }: Args): boolean {
  return !context.config.stopsAfterExit;
}

export function hasReadinessProbe({ context }: Args): boolean {
  return context.config.readiness !== null;
}

export function probePassed({ event }: Args): boolean {
  return event.type === 'probe.ended' && event.problem === null;
}

/** Asked at a failure, before it is counted. */
export function probeThresholdReached({ context }: Args): boolean {
  return context.probeFailures + 1 >= context.config.probeFailureThreshold;
}
