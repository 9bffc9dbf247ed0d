import type { ServiceContext } from './context.ts';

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
  pidFileRetry: 50,
  idleLimit: 5000,
};

export function watchdogInterval({ watchdogOverride, config }: ServiceContext): number {
  return watchdogOverride === 0 ? Infinity : (watchdogOverride ?? config.watchdog);
}

/** Grows geometrically from RestartSec= to RestartMaxDelaySec=, over RestartSteps= restarts. */
export function restartDelay({ config, restarts }: ServiceContext): number {
  const { restartDelay: first, restartMaxDelay: last, restartSteps: steps } = config;
  if (steps === 0 || first === 0 || last === Infinity || first >= last) return first;
  return restarts >= steps ? last : first * (last / first) ** (restarts / steps);
}
