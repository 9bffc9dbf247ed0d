import type { ProbeRole } from '../config.ts';
import { SIGNAL } from '../outcome.ts';
import { action } from './action.ts';

export const beginProbe = action<{ role: ProbeRole }>(({ context, enqueue }, { role }) => {
  const [id, probe] = [context.lastProcessId + 1, context.config[role]];
  if (!probe) return;
  enqueue.assign({ probe: { id, role }, lastProcessId: id, populated: context.populated || probe.kind === 'command' });
  if (probe.kind !== 'command') enqueue.emit({ type: 'probe', id, probe });
  else enqueue.emit({ type: 'spawn', process: { id, pid: null, step: role, index: 0 }, context, hold: false });
});

/** Calls the probe off, unless its end is what has happened. */
export const endProbe = action(({ context: { probe, config }, event, enqueue }) => {
  enqueue.assign({ probe: null });
  if (!probe || event.type === 'probe.ended' || event.type === 'keeper.lost') return;
  if (config[probe.role]?.kind !== 'command') enqueue.emit({ type: 'cancelProbe' });
  else enqueue.emit({ type: 'signal', signals: [SIGNAL.KILL], ids: [probe.id], wholeTree: false });
});

export const countProbeFailure = action(({ context: { probeFailures, config }, event, enqueue }) => {
  const problem = event.type === 'probe.ended' ? event.problem : 'it ran out of ProbeTimeoutSec=';
  enqueue.assign({ probeFailures: probeFailures + 1 });
  enqueue.emit({
    type: 'warn',
    message: `LivenessProbe= failed (${probeFailures + 1} of ${config.probeFailureThreshold}): ${problem}`,
  });
});

export const resetProbeFailures = action(({ context, enqueue }) => {
  if (context.probeFailures > 0) enqueue.emit({ type: 'warn', message: 'LivenessProbe= passes again' });
  enqueue.assign({ probeFailures: 0 });
});

export const awaitReadiness = action(({ enqueue }) => enqueue.raise({ type: 'health.await' }));
export const raiseReady = action(({ enqueue }) => enqueue.raise({ type: 'health.ready' }));

export const watchLiveness = action(({ context, enqueue }) => {
  if (context.config.liveness) enqueue.raise({ type: 'health.watch' });
});

export const stopProbing = action(({ context: { config }, enqueue }) => {
  if (config.readiness ?? config.liveness) enqueue.raise({ type: 'health.stop' });
});
