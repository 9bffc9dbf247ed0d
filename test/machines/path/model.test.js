import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathMachine } from '../../../machines/path/machine.ts';
import {
  activatorModel,
  assertNoEventThrows,
  isDown,
  sentOf,
  sharedInvariants,
  triggerLimitInvariant,
} from '../../support/activator-model.js';
import { assertEveryTransitionTaken, assertLeadsTo, check, transitionsIn } from '../../support/model.js';

const classes = ['PathExists=/a TriggerLimitBurst=2', 'PathChanged=/a TriggerLimitBurst=1'];

const watcherNews = ({ snapshot }) => [
  { type: 'path.matched', watched: snapshot.context.config.paths[0], found: '/a' },
  { type: 'path.unwatchable', problem: '' },
];

const invariants = {
  ...sharedInvariants,
  ...triggerLimitInvariant,

  'it watches exactly while it waits'({ after }, watches = false) {
    for (const { type } of after.effects) watches = type === 'watch';
    assert.equal(watches, after.snapshot.matches({ lifecycle: { active: 'waiting' } }));
    return watches;
  },

  'only a match starts the unit, which is told the path'({ event, after }) {
    for (const { trigger } of sentOf(after, 'trigger.fired'))
      assert.deepEqual([event.type, trigger], ['path.matched', { unit: 'a.path', path: '/a' }]);
  },
};

const taken = new Set();

for (const [settings, crashed] of [...classes.map((settings) => [settings, false]), [classes[0], true]]) {
  test(`the invariants hold for ${settings}${crashed ? ' after a crash' : ''}`, () => {
    const vertices = check(activatorModel('path', settings, watcherNews, crashed), invariants);
    assertLeadsTo(vertices, isDown, ({ event }) => event.type === 'stop', 'a stop ends');
    assertNoEventThrows(vertices);
    for (const transition of transitionsIn(vertices)) taken.add(transition);
  });
}

test('every transition is taken', () => assertEveryTransitionTaken(pathMachine, taken));
