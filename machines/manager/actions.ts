import { assertEvent } from 'xstate';
import { actionBuilder } from '../unit/action.ts';
import type { UnitDefinition } from '../unit/definition.ts';
import type { UnitOrder } from '../unit/protocol.ts';
import type { ManagerContext, ManagerEvent } from './context.ts';
import type { ManagerEffect } from './effects.ts';
import { findGarbage } from './garbage.ts';
import { Turn } from './turn.ts';
import { activeStateOf, isDown } from './world.ts';

const action = actionBuilder<ManagerContext, ManagerEvent, ManagerEffect>();

/** An action that works on the jobs: whatever `decide` sets in motion is followed through, and then carried out. */
function turnAction(decide: (turn: Turn, event: ManagerEvent, context: ManagerContext) => void) {
  return action(({ context, event, enqueue }) => {
    const turn = new Turn(context);
    decide(turn, event, context);
    turn.settle();
    const { jobs, reports, lastJobId, orders, effects } = turn.queue;
    enqueue.assign({ jobs, reports, lastJobId, corrections: turn.corrections });
    for (const effect of effects) enqueue.emit(effect);
    for (const { unit, order } of orders) enqueue.sendTo(unit, order);
    if (jobs.size === 0 && context.jobs.size > 0) {
      const idle = context.units.filter(({ service }) => service?.type === 'idle');
      for (const unit of idle.keys()) enqueue.sendTo(unit, { type: 'jobs.finished' } satisfies UnitOrder);
    }
    if (turn.corrections !== context.corrections) enqueue.raise({ type: 'correction.made' });
    if (turn.ending) enqueue.raise({ type: 'shutdown', ending: turn.ending });
  });
}

export const queueJobs = turnAction((turn, event) => {
  assertEvent(event, ['boot', 'jobs.request']);
  const answers = event.requests.map((request) => turn.request(request));
  turn.queue.effects.push({ type: 'answered', answers });
});

export const cancelJobs = turnAction((turn, event) => {
  assertEvent(event, 'jobs.cancel');
  turn.cancel(({ id }) => event.ids.includes(id));
});

export const recordReport = turnAction((turn, event) => {
  assertEvent(event, 'unit.reported');
  turn.record(event.unit, event.report);
});

export const queueTriggered = turnAction((turn, event) => {
  assertEvent(event, 'trigger.fired');
  turn.trigger(event);
});

export const tellTimers = action(({ context, event, enqueue }) => {
  for (const { name, kind } of context.units.values()) if (kind === 'timer') enqueue.sendTo(name, event);
});

export const recordCrash = turnAction((turn, event) => {
  const { actorId } = event as { actorId: string };
  turn.record(actorId, { state: 'failed', result: 'resources', exit: null });
});

export const actOnConditions = turnAction(({ queue }, event) => {
  assertEvent(event, 'conditions.checked');
  const job = queue.jobs.get(event.unit);
  if (job?.id !== event.job || job.state !== 'checking') return;
  if (event.verdict === 'met') queue.proceed(job);
  else queue.finish(job, event.verdict === 'unmet' ? 'done' : 'assert');
});

/** New definitions may have changed what the queued jobs wait for. */
export const reconsiderJobs = turnAction((turn) => {
  turn.breakCycles();
  turn.queue.reconsiderAll();
});

export const stopEverything = turnAction((turn) => turn.stopEverything());

export const retryCorrections = turnAction((turn, _event, { corrections }) => {
  turn.corrections = corrections.clear();
  turn.reconsider(corrections.keys());
});

export const storeDefinitions = action(({ context, event, enqueue }) => {
  assertEvent(event, 'units.loaded');
  const entries = event.definitions.map((unit): [string, UnitDefinition] => [unit.name, effective(context, unit)]);
  enqueue.assign({ units: context.units.merge(entries) });
});

/** A unit that runs keeps its settings and its place among the others when its file is broken or gone. */
function effective(context: ManagerContext, definition: UnitDefinition): UnitDefinition {
  const { name, loadState, loadError, maskedByLink } = definition;
  const previous = context.units.get(name);
  const inUse = !isDown(activeStateOf(context, name)) || context.jobs.has(name);
  return previous && inUse && loadState !== 'loaded' ? { ...previous, loadState, loadError, maskedByLink } : definition;
}

export const unloadGarbage = action(({ context, event, enqueue }) => {
  assertEvent(event, 'units.collect');
  const garbage = findGarbage(context, event.suspects, (unit) => event.pinned.has(unit));
  if (garbage.size === 0) return;
  enqueue.assign({ units: context.units.deleteAll(garbage), reports: context.reports.deleteAll(garbage) });
  for (const unit of garbage) enqueue.stopChild(unit);
});

export const resetFailed = action(({ context, event, enqueue }) => {
  assertEvent(event, 'units.resetFailed');
  for (const unit of event.units) {
    if (context.units.has(unit)) enqueue.sendTo(unit, { type: 'resetFailed' } satisfies UnitOrder);
  }
});

export const recordEnding = action(({ context, event, enqueue }) => {
  assertEvent(event, 'shutdown');
  enqueue.assign({ ending: context.ending ?? event.ending });
});

/** With their actors gone, no unit runs another command, whatever becomes of its processes. */
export const abandonUnits = action(({ context: { units, reports, jobs }, enqueue }) => {
  for (const unit of units.keys()) enqueue.stopChild(unit);
  for (const job of jobs.values()) enqueue.emit({ type: 'jobFinished', job, result: 'canceled', culprit: null });
  enqueue.assign({ units: units.clear(), reports: reports.clear(), jobs: jobs.clear() });
});

export const terminateLeftovers = action(({ enqueue }) => enqueue.emit({ type: 'terminateLeftovers' }));

export const warnOfForce = action(({ context, enqueue }) => {
  const message = `Killing what has not stopped: ${[...context.jobs.keys()].sort().join(', ')}`;
  if (context.jobs.size > 0) enqueue.emit({ type: 'warn', unit: null, message });
});
