import { assertEvent } from 'xstate';
import type { Step } from '../config.ts';
import { withResult, type Process } from '../context.ts';
import { resultOf } from '../outcome.ts';
import { callsForRestart, controlResult, hookRules } from '../restart-rules.ts';
import { action } from './action.ts';

/** Starts the step's next command, or raises `step.empty` if the step has none. */
export const runCommand = action<{ step: Step }>(({ context, enqueue }, { step }) => {
  const { config, nextCommand: index } = context;
  const command = config.commands[step][index];
  const hook = command?.own?.hook
    ? { step, index, restarts: 0, failureRestarts: 0, forgiven: 0, timedOut: false }
    : null;
  if (hook !== context.hook) enqueue.assign({ hook });
  if (!command) return enqueue.raise({ type: 'step.empty' });

  const process: Process = { id: context.lastProcessId + 1, pid: null, step, index };
  const isMain = step === 'start' && config.type !== 'forking';
  const hold = isMain && config.type === 'idle';
  enqueue.assign({
    ...(isMain ? { main: process, hadMain: true, mainExit: null } : { control: process }),
    lastProcessId: process.id,
    nextCommand: 0,
    populated: true,
  });
  enqueue.emit({ type: 'spawn', process, context, hold });
  if (hold) enqueue.raise({ type: 'idle.hold' });
  if (hook) enqueue.raise({ type: 'hook.began' });
});

export const selectNextCommand = action(({ event, enqueue }) => {
  assertEvent(event, ['main.ended', 'control.ended']);
  enqueue.assign({ nextCommand: event.process.index + 1 });
});

export const recordPid = action(({ context: { main, control }, event, enqueue }) => {
  assertEvent(event, ['main.started', 'control.started']);
  if (event.type === 'main.started') enqueue.assign({ main: main && { ...main, pid: event.pid } });
  else enqueue.assign({ control: control && { ...control, pid: event.pid } });
});

export const recordMainExit = action(({ context, event, enqueue }) => {
  assertEvent(event, 'main.exited');
  const { exit, populated } = event;
  if (!context.main) return;
  const result = exit ? resultOf(exit, context.config, context.main, context.stopReason !== null) : 'resources';
  enqueue.assign({ ...withResult(context, result), main: null, mainExit: exit, populated });
  enqueue.raise({ type: 'main.ended', result, process: context.main, mainCandidate: null });
});

export const recordControlExit = action(({ context, event, enqueue }) => {
  assertEvent(event, 'control.exited');
  const { exit, populated, mainCandidate } = event;
  const process = context.control;
  if (!process) return;
  const [own, rules] = [controlResult(context, exit), hookRules(context)];
  // A hook that gets here although its rules call for another run has used up its restarts.
  const result = own === 'success' && rules && callsForRestart(rules, own, exit) ? 'start-limit-hit' : own;
  // A reload command that a stop has cut short counts towards the service's result, as in systemd.
  const isReloading = process.step === 'reload' && context.stopReason === null;
  const verdict = isReloading ? { reloadResult: result } : withResult(context, result);
  const comesAfterTheRun = process.step === 'onFailure' || process.step === 'onSuccess';
  enqueue.assign({ ...(!comesAfterTheRun && verdict), control: null, hook: null, populated });
  enqueue.raise({ type: 'control.ended', result, process, mainCandidate });
});

export const recordEmptyTree = action(({ enqueue }) => {
  enqueue.assign({ populated: false });
  enqueue.raise({ type: 'tree.empty' });
});

export const recordLostKeeper = action(({ enqueue }) => {
  enqueue.assign({ main: null, control: null, hook: null, populated: false, stored: [] });
});

export const forgetControl = action(({ enqueue }) => enqueue.assign({ control: null, hook: null }));

/** Makes the event's candidate the main process, if it has one that is new. */
export const adoptMain = action(({ context, event, enqueue }) => {
  const pid = 'mainCandidate' in event ? event.mainCandidate : null;
  if (pid === null || pid === context.main?.pid || pid === context.control?.pid) return;
  const id = context.lastProcessId + 1;
  const main: Process = { id, pid, step: 'start', index: context.main?.index ?? 0 };
  enqueue.assign({ main, hadMain: true, mainExit: null, lastProcessId: id });
  enqueue.emit({ type: 'adopt', id, pid });
});

export const readPidFile = action(({ enqueue }) => enqueue.emit({ type: 'readPidFile' }));
