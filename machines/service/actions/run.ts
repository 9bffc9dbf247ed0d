import { assertEvent } from 'xstate';
import { findManager, type ActiveState, type UnitReport, type UnitReported } from '../../unit/protocol.ts';
import { freshRun, withResult } from '../context.ts';
import { startLimitHit } from '../guards.ts';
import { isFailure, type ServiceResult } from '../outcome.ts';
import { action } from './action.ts';

export const beginRun = action(({ context, event, enqueue }) => {
  assertEvent(event, 'start');
  const config = event.config ?? context.config;
  const isRestart = context.restarts > 0 || context.stopReason === 'restart';
  enqueue.assign({ ...freshRun, config, isRestart, trigger: event.trigger, hasLeftovers: context.populated });
  enqueue.emit({ type: 'beginRun' });
  enqueue.raise({ type: 'run.began' });
});

export const fail = action<{ result: ServiceResult }>(({ context, enqueue }, { result }) => {
  enqueue.assign(withResult(context, result));
});

export const failReload = action<{ result: ServiceResult }>(({ enqueue }, { result }) => {
  enqueue.assign({ reloadResult: result });
});

export const beginReload = action(({ enqueue }) => enqueue.assign({ reloadResult: 'success' }));

export const recordStopReason = action(({ event, enqueue }) => {
  enqueue.assign({ stopReason: event.type === 'stop' ? event.reason : 'stop' });
});

export const endRun = action(({ context: { config }, enqueue }) => {
  enqueue.assign({ main: null, control: null });
  if (config.pidFile) enqueue.emit({ type: 'removePidFile', path: config.pidFile });
});

export const releaseResources = action<{ restarting: boolean }>(({ context, enqueue }, { restarting }) => {
  const comesBack = restarting || context.stopReason === 'restart';
  const preserve = context.config.preserveRuntimeDirectory;
  if (preserve === 'no' || (preserve === 'restart' && !comesBack)) {
    enqueue.emit({ type: 'removeRuntimeDirectories', context });
  }
  if (comesBack || context.stored.length === 0) return;
  enqueue.emit({ type: 'closeDescriptors', numbers: context.stored.map(({ number }) => number) });
  enqueue.assign({ stored: [] });
});

export const clearFailure = action(({ enqueue }) => enqueue.assign({ result: 'success', reloadResult: 'success' }));
export const resetRestarts = action(({ enqueue }) => enqueue.assign({ restarts: 0, failureRestarts: 0, forgiven: 0 }));
export const forgiveRestarts = action(({ context, enqueue }) => enqueue.assign({ forgiven: context.restarts }));
export const markRestartPrepared = action(({ enqueue }) => enqueue.assign({ restartPrepared: true }));
export const resetStarts = action(({ enqueue }) => enqueue.assign({ startsInWindow: 0 }));

export const countRestart = action(({ context: { restarts, failureRestarts, result }, enqueue }) => {
  enqueue.assign({ restarts: restarts + 1, failureRestarts: failureRestarts + Number(isFailure(result)) });
});

export const watchBusName = action(({ enqueue }) => enqueue.emit({ type: 'watchBusName' }));

export const unwatchBusName = action(({ context, enqueue }) => {
  if (context.config.type === 'dbus') enqueue.emit({ type: 'unwatchBusName' });
});

export const countStart = action(({ context, enqueue }) => {
  enqueue.assign({ startsInWindow: context.startsInWindow + 1 });
});

/** Without `state`, it reports how the run ended. */
export const report = action<{ state?: ActiveState } & Pick<UnitReport, 'restart'>>(
  ({ context, event, system, enqueue }, { state, restart }) => {
    const manager = findManager(system);
    if (!manager || (event.type as string) === 'xstate.init') return;
    const report: UnitReport = {
      state: state ?? (isFailure(context.result) ? 'failed' : 'inactive'),
      result: context.result,
      exit: context.mainExit,
      restart,
      reloadFailed: context.reloadResult !== 'success',
      startLimitHit: state === 'failed' && event.type === 'start' && startLimitHit({ context, event }),
    };
    enqueue.sendTo(manager, { type: 'unit.reported', unit: context.name, report } satisfies UnitReported);
  },
);
