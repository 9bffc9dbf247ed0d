import type { ServiceConfig } from './config.ts';
import type { ServiceContext } from './context.ts';
import { hookRules } from './restart-rules.ts';

interface Args {
  readonly context: ServiceContext;
}

export const delays = {
  timeoutStart: ({ context }: Args): number => context.config.timeoutStart,
  timeoutStop: ({ context }: Args): number => context.config.timeoutStop,
  timeoutAbort: ({ context }: Args): number => context.config.timeoutAbort,
  runtimeMax: ({ context }: Args): number => context.config.runtimeMax,
  watchdog: ({ context }: Args): number => watchdogInterval(context),
  restartDelay: ({ context }: Args): number => restartDelay(context),
  startLimitInterval: ({ context }: Args): number => context.config.startLimitInterval,
  stableAfter: ({ context }: Args): number =>
    context.restarts > context.forgiven ? context.config.stableAfter : Infinity,
  startPhaseLimit: ({ context }: Args): number => context.config.startPhaseLimit,
  stopPhaseLimit: ({ context }: Args): number => context.config.stopPhaseLimit,
  hookRuntimeMax: ({ context }: Args): number => hookRules(context)?.runtimeMax ?? Infinity,
  hookStableAfter: ({ context }: Args): number => (context.hook?.restarts ? context.config.stableAfter : Infinity),
  hookRetryDelay: ({ context }: Args): number => hookRetryDelay(context),
  probeInterval: ({ context }: Args): number => context.config.probeInterval,
  probeTimeout: ({ context }: Args): number => context.config.probeTimeout,
  readinessRetry: ({ context }: Args): number => Math.min(context.config.probeInterval, 250),
  pidFileRetry: 50,
  idleLimit: 5000,
};

export function watchdogInterval({ watchdogOverride, config }: ServiceContext): number {
  return watchdogOverride === 0 ? Infinity : (watchdogOverride ?? config.watchdog);
}

/** Grows geometrically from RestartSec= to RestartMaxDelaySec=, over RestartSteps= restarts. */
export function restartDelay({ config, restarts, forgiven }: ServiceContext): number {
  return grownDelay(config, restarts - forgiven);
}

export function hookRetryDelay({ config, hook }: ServiceContext): number {
  return grownDelay(config, hook ? hook.restarts - hook.forgiven : 0);
}

function grownDelay(config: ServiceConfig, restarts: number): number {
  const { restartDelay: first, restartMaxDelay: last, restartSteps: steps } = config;
  if (steps === 0 || first === 0 || last === Infinity || first >= last) return first;
  return restarts >= steps ? last : first * (last / first) ** (restarts / steps);
}
