import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findCycle } from '../../../machines/manager/cycles.ts';
import { serviceMachine } from '../../../machines/service/machine.ts';
import { serviceModel } from '../../../src/model/service-model.ts';
import { takeStep } from '../../../src/model/step.ts';
import { delayOf } from '../../../src/runtime/scheduler.ts';
import { assertEveryTransitionTaken, assertLeadsTo, check, transitionsIn } from '../../support/model.js';
import { classes, configFor } from './classes.js';
import { invariants, isIn, isStopping, isTimeout } from './invariants.js';

const taken = new Set();
/** One step for each configuration of states, and one event of each shape. */
const [samples, events] = [new Map(), new Map()];

for (const settings of classes) {
  test(`the invariants hold for ${settings}`, (t) => {
    const vertices = check(serviceModel(configFor(settings)), invariants);
    assertStopEnds(vertices);
    for (const transition of transitionsIn(vertices)) taken.add(transition);
    for (const { state, edges } of vertices) {
      samples.set(JSON.stringify(state.now.snapshot.value), state.now);
      for (const { event } of edges) events.set([event.type, Object.keys(event.message ?? {})].join(), event);
    }
    t.diagnostic(`${vertices.length} states`);
  });
}

test('an actor that replaces a crashed one begins as failed', () => {
  const { initial } = serviceModel(configFor(''), true);
  assert.ok(isIn(initial, { inactive: 'failed' }));
  for (const transition of initial.transitions) taken.add(transition);
});

test('no event throws, even in a state where it cannot come', () => {
  assert.ok(samples.size > 0);
  for (const step of samples.values()) {
    for (const event of events.values()) assert.equal(takeStep(step, event).snapshot.status, 'active');
  }
});

test('every transition is taken', () => assertEveryTransitionTaken(serviceMachine, taken));

/** Timeouts alone must end it, and nothing that the processes do may lead it round in a circle. */
function assertStopEnds(vertices) {
  const needsNoHelp = ({ event }) => delayOf(event.type) || event.type.endsWith('.started');
  assertLeadsTo(vertices, (step) => !isStopping(step), needsNoHelp, 'a stop ends though no process does');

  const phase = ({ snapshot: { value, context } }) => JSON.stringify([value.lifecycle, context.control?.index]);
  const canRecur = ({ event }) => event.type !== 'stop' && delayOf(event.type) !== 'stopPhaseLimit';
  const next = new Map();
  for (const { from, state } of vertices.flatMap(({ edges }) => edges).filter(canRecur)) {
    if (!isStopping(from.state.now) || !state.now.armed.some(isTimeout)) continue;
    next.set(phase(from.state.now), (next.get(phase(from.state.now)) ?? new Set()).add(phase(state.now)));
  }
  assert.equal(
    findCycle(next.keys(), (name) => (next.get(name) ?? []).values()),
    null,
  );
}
