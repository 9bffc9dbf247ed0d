import { killPlan, type KillKind } from '../kill-plan.ts';
import { SIGNAL } from '../outcome.ts';
import { action } from './action.ts';

/** Signals whom KillMode= names, or raises `kill.needless` if none of them is left. */
export const kill = action<{ kind: KillKind }>(({ context, enqueue }, { kind }) => {
  const plan = killPlan(context, kind);
  if (context.hook) enqueue.assign({ hook: null });
  if (plan) enqueue.emit({ type: 'signal', ...plan });
  else enqueue.raise({ type: 'kill.needless' });
});

export const killControl = action(({ context: { control, hook }, enqueue }) => {
  if (hook) enqueue.assign({ hook: null });
  if (!control) return;
  enqueue.emit({ type: 'signal', signals: [SIGNAL.KILL], ids: [control.id], wholeTree: false });
  enqueue.assign({ control: null });
});

/** What a preparing command forked may not outlive it. An earlier run's processes, such as logins, may. */
export const killStragglers = action(({ context, enqueue }) => {
  if (!context.populated || context.hasLeftovers) return;
  enqueue.emit({ type: 'signal', signals: [SIGNAL.KILL], ids: [], wholeTree: true });
});

export const sendReloadSignal = action(({ context: { main, config }, enqueue }) => {
  if (main) enqueue.emit({ type: 'signalReload', signal: config.reloadSignal, id: main.id });
});

export const releaseMain = action(({ context: { main }, enqueue }) => {
  if (main) enqueue.emit({ type: 'signal', signals: [SIGNAL.CONT], ids: [main.id], wholeTree: false });
});
