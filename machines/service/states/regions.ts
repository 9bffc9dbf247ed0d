import { service } from '../setup.ts';

/** Runs from start-post until the service stops, across reloads. */
export const watchdog = service.createStateConfig({
  initial: 'off',
  states: {
    off: { on: { 'watchdog.arm': 'armed' } },
    armed: {
      after: { watchdog: { target: 'off', actions: 'raiseWatchdogMissed' } },
      on: {
        'watchdog.ping': { target: 'armed', reenter: true },
        'watchdog.arm': { target: 'armed', reenter: true },
        'watchdog.disarm': 'off',
      },
    },
  },
});

/** The window of StartLimitIntervalSec= opens with a start, and is not moved by later ones. */
export const startLimit = service.createStateConfig({
  initial: 'clear',
  states: {
    clear: { on: { 'run.began': { guard: 'hasStartLimit', target: 'counting', actions: 'countStart' } } },
    counting: {
      exit: 'resetStarts',
      after: { startLimitInterval: 'clear' },
      on: { 'run.began': { actions: 'countStart' }, resetFailed: 'clear' },
    },
  },
});

/** A Type=idle service counts as started while its program still waits for the manager's other jobs. */
export const idleGate = service.createStateConfig({
  initial: 'open',
  states: {
    open: { on: { 'idle.hold': 'closed' } },
    closed: {
      after: { idleLimit: { target: 'open', actions: 'releaseMain' } },
      on: { 'jobs.finished': { target: 'open', actions: 'releaseMain' }, 'main.ended': 'open' },
    },
  },
});

/** A command with restart rules of its own is tried again here, while the state of its step waits. */
export const hook = service.createStateConfig({
  initial: 'idle',
  states: {
    idle: { on: { 'hook.began': 'tried' } },
    tried: {
      initial: 'running',
      always: { guard: 'hookGone', target: 'idle' },
      states: {
        running: {
          after: { hookRuntimeMax: { actions: 'killOverdueHook' }, hookStableAfter: { actions: 'forgiveHook' } },
          on: { 'hook.retry': 'awaitingRetry' },
        },
        awaitingRetry: { after: { hookRetryDelay: { target: 'running', actions: 'retryHook' } } },
      },
      on: { 'hook.began': { target: 'tried', reenter: true } },
    },
  },
});
