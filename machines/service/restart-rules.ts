import type { OwnSettings, RestartRules } from './config.ts';
import type { ServiceContext } from './context.ts';
import { isFailure, isListed, restartsAfter, resultOf, type Exit, type ServiceResult } from './outcome.ts';

export interface RestartCounts {
  readonly restarts: number;
  readonly failureRestarts: number;
}

export function callsForRestart(rules: RestartRules, result: ServiceResult, exit: Exit | null): boolean {
  if (isListed(exit, rules.restartPreventExitStatus)) return false;
  return isListed(exit, rules.restartForceExitStatus) || restartsAfter[rules.restart](result);
}

export function hasUsedUp(rules: RestartRules, counts: RestartCounts, result: ServiceResult): boolean {
  return (
    counts.restarts >= rules.maxRestarts || (isFailure(result) && counts.failureRestarts >= rules.maxFailureRestarts)
  );
}

export function hookRules({ config, hook }: ServiceContext): OwnSettings['hook'] {
  return (hook && config.commands[hook.step][hook.index]?.own?.hook) ?? null;
}

/** Judges the end of the control process. `exit` is null if it could not be started. */
export function controlResult({ config, control, hook, stopReason }: ServiceContext, exit: Exit | null): ServiceResult {
  if (!exit || !control) return 'resources';
  return hook?.timedOut ? 'timeout' : resultOf(exit, config, control, stopReason !== null && !hook);
}
