import assert from 'node:assert/strict';
import { test } from 'node:test';
import { machines } from '../../../machines/all.ts';
import { activeStateOf, isDown, isUp } from '../../../machines/manager/world.ts';
import { stateNamesOf } from '../../../machines/unit/protocol.ts';
import { assertEveryTransitionTaken, assertLeadsTo, check, transitionsIn } from '../../support/model.js';
import { unitsFrom } from '../../support/units.js';
import { managerOf, systemModel, unitsOf } from './system.js';

/** Each graph is its units' settings. A path may have three events from outside where it has two units, or else two. */
const graphs = {
  'Requires= with After=': { a: 'Requires=b.service After=b.service', b: '' },
  'Requires= without order': { a: 'Requires=b.service', b: 'Restart=on-failure' },
  'restarts on both sides': { a: 'Requires=b.service After=b.service Restart=always', b: 'Restart=on-failure' },
  'BindsTo=': { a: 'BindsTo=b.service After=b.service', b: '' },
  'Conflicts=': { a: 'Conflicts=b.service After=b.service', b: '' },
  'Upholds= and StopWhenUnneeded=': { a: 'Upholds=b.service', b: 'StopWhenUnneeded=yes' },
  'PartOf= and Requisite=': { a: 'PartOf=b.service Requisite=b.service After=b.service', b: '' },
  'OnFailure= and a condition': { a: 'OnFailure=b.service', b: 'ConditionPathExists=/b' },
  'an ordering cycle': { a: 'Wants=b.service After=b.service', b: 'After=a.service' },
  'a target with a chain': { 't.target': 'Wants=a.service', a: 'Requires=b.service After=b.service', b: '' },
};

const request = (type, unit, jobType) => ({
  type,
  requests: [{ unit, type: jobType, mode: 'replace', origin: 'manual' }],
});
const shutdown = (urgency) => ({
  type: 'shutdown',
  ending: { kind: 'exit', urgency, status: 0, argument: '', cause: '' },
});

/** What clients do every day. */
function usual(system) {
  const { context, value } = managerOf(system);
  const names = [...context.units.keys()];
  if (value.lifecycle.up === 'initializing') return names.map((unit) => request('boot', unit, 'start'));
  return [
    ...names.flatMap((unit) => ['start', 'stop', 'restart'].map((type) => request('jobs.request', unit, type))),
    ...[...context.jobs.values()].map(({ id }) => ({ type: 'jobs.cancel', ids: [id] })),
    shutdown('orderly'),
  ];
}

/** The rest, which needs no graph to show what it does. */
function rare(system) {
  const { units } = managerOf(system).context;
  const names = [...units.keys()];
  return [
    ...usual(system),
    ...names.map((unit) => request('jobs.request', unit, 'reload')),
    ...names.map((actorId) => ({ type: `xstate.error.actor.${actorId}`, actorId, error: 'a bug' })),
    { type: 'units.loaded', definitions: [...units.values()] },
    { type: 'units.resetFailed', units: names },
    { type: 'units.collect', suspects: names, pinned: new Set() },
    ...['forced', 'immediate'].map(shutdown),
    { type: 'shutdown.force' },
  ];
}

const declared = ({ units }, name, relation) => units.get(name)?.dependencies[relation] ?? [];
const ordersOf = ({ sent }, type) => sent.filter(({ event }) => event.type === type).map(({ to }) => to);

const invariants = {
  'starts keep to After=, and stops go the other way'({ after }) {
    for (const step of after.steps) {
      const { context } = step.snapshot;
      const keepsOrder = (unit) => !context.jobs.get(unit)?.ignoreOrder;
      for (const unit of ordersOf(step, 'start').filter(keepsOrder)) {
        for (const earlier of declared(context, unit, 'After'))
          assert.ok(!context.jobs.has(earlier), `${unit} started`);
      }
      for (const unit of ordersOf(step, 'stop').filter(keepsOrder)) {
        const later = [...context.jobs.values()].filter((job) => declared(context, job.unit, 'After').includes(unit));
        assert.ok(!later.some(({ type }) => type === 'stop' || type === 'restart'), `${unit} was stopped`);
      }
    }
  },

  'a start brings in what it requires'({ event, after }) {
    const [{ unit, type } = {}] = event.requests ?? [];
    const { context } = after.steps[0]?.snapshot ?? {};
    if (type !== 'start' || context.jobs.get(unit)?.type !== 'start' || context.ending) return;
    for (const other of [...declared(context, unit, 'Requires'), ...declared(context, unit, 'BindsTo')])
      assert.ok(context.jobs.has(other) || isUp(activeStateOf(context, other)), other);
  },

  'a start that fails takes with it those that require it'({ after }) {
    for (const step of after.steps) {
      const finished = step.effects.filter(({ type }) => type === 'jobFinished');
      const failed = finished.filter(({ job, result }) => job.type === 'start' && result === 'failed');
      for (const { id, unit, type } of step.before.jobs.values()) {
        const needed = ['Requires', 'BindsTo', 'Requisite'].flatMap((relation) =>
          declared(step.before, unit, relation),
        );
        if (type !== 'start' || !failed.some(({ job }) => needed.includes(job.unit))) continue;
        assert.equal(finished.find(({ job }) => job.id === id)?.result, 'dependency', unit);
      }
    }
  },

  'a job that leaves the queue is reported once'({ after }) {
    for (const { before, snapshot, effects } of after.steps) {
      const idsOf = ({ jobs }) => [...jobs.values()].map(({ id }) => id);
      const made = Array.from(
        { length: snapshot.context.lastJobId - before.lastJobId },
        (_, at) => before.lastJobId + at + 1,
      );
      const reported = effects.filter(({ type }) => type === 'jobFinished').map(({ job }) => job.id);
      assert.deepEqual([...reported, ...idsOf(snapshot.context)].sort(), [...idsOf(before), ...made].sort());
    }
  },

  'the manager knows the state of each unit'({ after }) {
    for (const [name, { snapshot }] of unitsOf(after))
      assert.equal(activeStateOf(managerOf(after).context, name), stateNamesOf(snapshot).activeState, name);
  },

  'a job waits only for another job, for its conditions or for its own unit'({ after }) {
    const { context } = managerOf(after);
    for (const { unit, state, blockedBy } of context.jobs.values()) {
      const isBusy = activeStateOf(context, unit).endsWith('ing');
      assert.ok(blockedBy ? context.jobs.has(blockedBy) : isBusy || state === 'checking', unit);
    }
  },

  'BindsTo= and Conflicts= hold whenever no job is left'({ event, after }, wasCancelled = false) {
    const { context } = managerOf(after);
    wasCancelled ||= event.type === 'jobs.cancel';
    for (const unit of context.jobs.size > 0 || wasCancelled ? [] : context.units.keys()) {
      if (!isUp(activeStateOf(context, unit))) continue;
      for (const other of declared(context, unit, 'BindsTo')) assert.ok(!isDown(activeStateOf(context, other)));
      for (const other of declared(context, unit, 'Conflicts')) assert.ok(isDown(activeStateOf(context, other)));
    }
    return wasCancelled;
  },

  'a shutdown starts nothing, and sweeps only when all is down'({ after }) {
    for (const step of after.steps) if (step.before.ending) assert.deepEqual(ordersOf(step, 'start'), []);
    if (!managerOf(after).matches({ lifecycle: 'sweeping' })) return;
    for (const [name, { snapshot }] of unitsOf(after)) assert.ok(isDown(stateNamesOf(snapshot).activeState), name);
  },
};

const taken = new Set();

function explore(t, settings, events, budget) {
  const outside = (system) => events(system).map((event) => ({ ...event, isOutside: true }));
  const vertices = check(
    systemModel(unitsFrom(settings, 'Type=notify StartLimitBurst=2'), outside, budget),
    invariants,
  );
  const isIdle = (system) => managerOf(system).context.jobs.size === 0;
  const isNotEnding = (system) =>
    !managerOf(system).context.ending || managerOf(system).matches({ lifecycle: 'stopped' });
  const byUnits = ({ event }) => event.to || event.type === 'conditions.checked';
  assertLeadsTo(vertices, isIdle, byUnits, 'the jobs can finish with no further request');
  const byTimers = ({ event }) => !event.to && !event.isOutside && event.type !== 'leftovers.gone';
  assertLeadsTo(vertices, isNotEnding, byTimers, 'a shutdown ends though no process does');
  for (const transition of transitionsIn(vertices)) taken.add(transition);
  for (const { state } of vertices.flatMap(({ edges }) => edges)) {
    for (const [, { transitions }] of unitsOf(state.now)) for (const transition of transitions) taken.add(transition);
  }
  t.diagnostic(`${vertices.length} states`);
}

for (const [name, settings] of Object.entries(graphs)) {
  test(`the invariants hold for ${name}`, (t) => explore(t, settings, usual, Object.keys(settings).length > 2 ? 2 : 3));
}

test('the invariants hold through reloads, crashes, unloading and forced shutdowns', (t) =>
  explore(t, { a: 'ExecReload=/reload Restart=on-failure' }, rare, 3));

test('the invariants hold for a timer and its service', (t) =>
  explore(
    t,
    { 'a.timer': 'OnUnitInactiveSec=1 DefaultDependencies=no', a: '' },
    (system) => [...usual(system), { type: 'clock.set' }],
    2,
  ));

test('every transition of the manager is taken', () => assertEveryTransitionTaken(machines.manager, taken));
test('every transition of a target is taken', () => assertEveryTransitionTaken(machines.target, taken));
