import { assertEvent } from 'xstate';
import type { Process } from '../context.ts';
import { isFailure, SIGNAL } from '../outcome.ts';
import { controlResult } from '../restart-rules.ts';
import { action } from './action.ts';

/** The step's state hears nothing of this try, and goes on waiting for `control.ended`. */
export const awaitRetry = action(({ context, event, enqueue }) => {
  assertEvent(event, 'control.exited');
  const { hook } = context;
  if (!hook) return;
  const failureRestarts = hook.failureRestarts + Number(isFailure(controlResult(context, event.exit)));
  enqueue.assign({ control: null, populated: event.populated, hook: { ...hook, failureRestarts, timedOut: false } });
  enqueue.raise({ type: 'hook.retry' });
});

export const retryHook = action(({ context, enqueue }) => {
  const { hook } = context;
  if (!hook) return;
  const process: Process = { id: context.lastProcessId + 1, pid: null, step: hook.step, index: hook.index };
  enqueue.assign({
    control: process,
    lastProcessId: process.id,
    populated: true,
    hook: { ...hook, restarts: hook.restarts + 1 },
  });
  enqueue.emit({ type: 'spawn', process, context, hold: false });
});

export const forgiveHook = action(({ context: { hook }, enqueue }) => {
  if (hook) enqueue.assign({ hook: { ...hook, forgiven: hook.restarts } });
});

export const killOverdueHook = action(({ context: { hook, control }, enqueue }) => {
  if (!hook || !control) return;
  enqueue.assign({ hook: { ...hook, timedOut: true } });
  enqueue.emit({ type: 'signal', signals: [SIGNAL.KILL], ids: [control.id], wholeTree: false });
});
