import assert from 'node:assert/strict';
import { test } from 'node:test';
import { timerMachine } from '../../../machines/timer/machine.ts';
import { delayOf } from '../../../src/runtime/scheduler.ts';
import {
  activatorModel,
  assertNoEventThrows,
  effectsOf,
  isDown,
  sentOf,
  sharedInvariants,
} from '../../support/activator-model.js';
import { assertEveryTransitionTaken, assertLeadsTo, check, transitionsIn } from '../../support/model.js';

const classes = [
  'OnCalendar=daily',
  'OnActiveSec=1 RemainAfterElapse=no',
  'OnUnitInactiveSec=1 RemainAfterElapse=no',
  'OnClockChange=yes RemainAfterElapse=no',
];

const clockNews = () => [
  { type: 'clock.set' },
  ...[null, { wait: 0 }, { wait: 1000 }].map((next) => ({ type: 'elapse.found', next })),
];

const invariants = {
  ...sharedInvariants,

  'it fires exactly when its time has come, or OnClockChange= asks'({ event, before, after }) {
    const isIdle = ['waiting', 'elapsed'].some((active) => before.snapshot.matches({ active }));
    const isSet = event.type === 'clock.set' && before.snapshot.context.config.onClockChange && isIdle;
    assert.equal(sentOf(after, 'trigger.fired').length, Number(delayOf(event.type) === 'nextElapse' || isSet));
  },

  'each elapse is recorded once'({ after }) {
    assert.equal(effectsOf(after, 'recordElapse').length, sentOf(after, 'trigger.fired').length);
  },

  'the only delay is that of the next elapse'({ after: { timers, snapshot } }) {
    assert.deepEqual([...timers.values()], snapshot.context.next ? [snapshot.context.next.wait] : []);
  },

  'it never awaits an answer that it has not asked for'({ event, after }, hasAsked = false) {
    hasAsked = effectsOf(after, 'findElapse').length > 0 || (hasAsked && event.type !== 'elapse.found');
    if (after.snapshot.matches({ active: 'scheduling' })) assert.ok(hasAsked);
    return hasAsked;
  },
};

const taken = new Set();

for (const [settings, crashed] of [...classes.map((settings) => [settings, false]), [classes[0], true]]) {
  test(`the invariants hold for ${settings}${crashed ? ' after a crash' : ''}`, () => {
    const vertices = check(activatorModel('timer', settings, clockNews, crashed), invariants);
    assertLeadsTo(vertices, isDown, ({ event }) => event.type === 'stop', 'a stop ends');
    assertNoEventThrows(vertices);
    for (const transition of transitionsIn(vertices)) taken.add(transition);
  });
}

test('every transition is taken', () => assertEveryTransitionTaken(timerMachine, taken));
