import type { RestartRules, ServiceConfig } from '../../machines/service/config.ts';
import type { Process } from '../../machines/service/context.ts';
import { watchdogInterval } from '../../machines/service/delays.ts';
import { serviceMachine } from '../../machines/service/machine.ts';
import { isFailure, isListed, restartsAfter } from '../../machines/service/outcome.ts';
import { hookRules, type RestartCounts } from '../../machines/service/restart-rules.ts';
import { eventsAfter, isBetweenRuns, type ServiceStep, type WorldEvent } from './service-world.ts';
import { firstStep, takeStep } from './step.ts';
import type { Model } from './traverse.ts';

/** The service chart in a world that may do anything that a real one can. */
export function serviceModel(config: ServiceConfig, crashed = false): Model<ServiceStep, WorldEvent> {
  return {
    initial: firstStep(serviceMachine, { name: 'model.service', config, crashed }),
    offer: eventsAfter,
    react: takeStep,
    identify: identifyService,
  };
}

/** All that a guard can tell of a state. Pids and counters that only grow are left out, or there would be no end. */
export function identifyService(step: ServiceStep): string {
  const { value, context } = step.snapshot;
  const { config, result, mainExit } = context;
  const role = (process: Process | null): string =>
    process ? `${process.step}${process.index}${process.pid === null ? '?' : ''}` : '';
  const always = [
    JSON.stringify(value),
    [...step.timers.keys()].sort(),
    step.effects.some(({ type }) => type === 'readPidFile'),
    role(context.main),
    role(context.control),
    context.populated,
    context.stored.length,
    context.startsInWindow,
    isFailure(result),
    countsUnder(config, context),
    context.hook && [
      context.hook.step,
      context.hook.index,
      context.hook.timedOut,
      countsUnder(hookRules(context), context.hook),
    ],
    config.commands.restartPre.length + config.commands.restartPost.length > 0 && [
      context.stopReason === 'restart',
      context.isRestart,
      context.restartPrepared,
    ],
    config.stableAfter < Infinity && context.restarts > context.forgiven,
    context.probeFailures,
  ];
  // A start forgets the rest, and a stop reads only a part of it.
  if (isBetweenRuns(step)) return always.join();
  const ending = context.stopReason ?? [
    result === 'success',
    restartsAfter[config.restart](result),
    isListed(mainExit, config.restartPreventExitStatus),
    isListed(mainExit, config.restartForceExitStatus),
  ];
  if (step.snapshot.matches({ lifecycle: 'deactivating' })) return [always, ending].join();
  const announced = context.announced === 'ready' ? null : context.announced;
  return [always, ending, context.hadMain, announced, watchdogInterval(context) < Infinity].join();
}

/** A count matters only under a limit. */
export function countsUnder(rules: RestartRules | null, { restarts, failureRestarts }: RestartCounts): number[] {
  const { maxRestarts = Infinity, maxFailureRestarts = Infinity } = rules ?? {};
  return [maxRestarts < Infinity ? restarts : 0, maxFailureRestarts < Infinity ? failureRestarts : 0];
}
