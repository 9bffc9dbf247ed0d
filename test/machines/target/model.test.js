import assert from 'node:assert/strict';
import { test } from 'node:test';
import { targetMachine } from '../../../machines/target/machine.ts';
import { firstStep, takeStep } from '../../../src/model/step.ts';
import { activeStateOf, sentOf } from '../../support/activator-model.js';
import { assertEveryTransitionTaken, check, transitionsIn } from '../../support/model.js';

const orders = ['start', 'stop', 'reload', 'resetFailed', 'restart.refused', 'jobs.finished'].map((type) => ({ type }));

const invariants = {
  'a start or a stop takes effect at once, and nothing else has any'({ event, before, after }) {
    assert.equal(activeStateOf(after), { start: 'active', stop: 'inactive' }[event.type] ?? activeStateOf(before));
  },

  'the manager hears of each change, and of nothing else'({ before, after }) {
    const reported = sentOf(after, 'unit.reported').map(({ report }) => report.state);
    assert.deepEqual(reported, activeStateOf(before) === activeStateOf(after) ? [] : [activeStateOf(after)]);
  },
};

test('the invariants hold, and every transition is taken', () => {
  const model = {
    initial: firstStep(targetMachine, { name: 'a.target' }),
    offer: () => orders,
    react: takeStep,
    identify: ({ snapshot }) => snapshot.value,
  };
  assertEveryTransitionTaken(targetMachine, transitionsIn(check(model, invariants)));
});
