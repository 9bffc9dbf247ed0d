import assert from 'node:assert/strict';
import { machines } from '../../machines/all.ts';
import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { firstStep, takeStep } from '../../src/model/step.ts';
import { delayOf } from '../../src/runtime/scheduler.ts';
import { unitsFrom } from './units.js';

export const activeStateOf = ({ snapshot }) => stateNamesOf(snapshot).activeState;
export const isDown = (step) => ['inactive', 'failed'].includes(activeStateOf(step));
export const sentOf = ({ sent }, type) => sent.map(({ event }) => event).filter((event) => event.type === type);
export const effectsOf = ({ effects }, type) => effects.filter((effect) => effect.type === type);

/** What the manager may say to a socket, timer or path at any time. */
const orders = [
  { type: 'start', config: null, trigger: null },
  { type: 'stop', reason: 'stop' },
  { type: 'resetFailed' },
  { type: 'trigger.refused', problem: '' },
  { type: 'triggered.changed', busy: true, startLimitHit: false },
  { type: 'triggered.changed', busy: false, startLimitHit: false },
  { type: 'triggered.changed', busy: false, startLimitHit: true },
];

/** One chart with these settings. `news` gives the events that its driver can send in a state. */
export function activatorModel(kind, settings, news, crashed = false) {
  const name = `a.${kind}`;
  const { activator: config } = unitsFrom({ [name]: settings }).find((unit) => unit.name === name);
  return {
    initial: firstStep(machines[kind], { name, config, crashed }),
    offer: (step) => [...orders, ...[...step.timers.keys()].map((type) => ({ type })), ...news(step)],
    react: takeStep,
    identify,
  };
}

/** Leaves out what only grows and decides nothing: the counters, and the names of instances, which contain one. */
function identify({ snapshot: { value, context } }) {
  const { config, result, triggersInWindow, next, pending, held, connections = [] } = context;
  const peers = connections.map(({ number, peer }) => [number, peer.host]).sort();
  return JSON.stringify([value, result, config.triggerLimitBurst && triggersInWindow, next, pending, held, peers]);
}

export const sharedInvariants = {
  'the manager hears of each change of ActiveState'({ before, after }) {
    const last = sentOf(after, 'unit.reported').at(-1)?.report.state ?? activeStateOf(before);
    assert.equal(last, activeStateOf(after));
  },

  'at rest, it has failed exactly if its result says so'({ after }) {
    if (isDown(after)) assert.equal(activeStateOf(after) === 'failed', after.snapshot.context.result !== 'success');
  },

  'only an active unit starts another'({ before, after }) {
    if (activeStateOf(before) !== 'active') assert.deepEqual(sentOf(after, 'trigger.fired'), []);
  },

  'its unit is not started again until it has come to rest'({ event, before, after }, isBusy = false) {
    const fires = sentOf(after, 'trigger.fired').length > 0;
    assert.ok(!(fires && isBusy));
    return fires || (isBusy && !isDown(before) && event.busy !== false);
  },
};

export const triggerLimitInvariant = {
  'the trigger limit is never exceeded'({ event, after }, count = 0) {
    const { triggerLimitBurst } = after.snapshot.context.config;
    if (triggerLimitBurst === 0 || delayOf(event.type) === 'triggerLimitInterval') return 0;
    count += sentOf(after, 'trigger.fired').length + effectsOf(after, 'startInstance').length;
    assert.ok(count <= triggerLimitBurst);
    return count;
  },
};

/** Gives each kind of event that came anywhere to each configuration of states. */
export function assertNoEventThrows(vertices) {
  const steps = new Map(vertices.map(({ state: { now } }) => [JSON.stringify(now.snapshot.value), now]));
  const events = new Map(vertices.flatMap(({ edges }) => edges.map(({ event }) => [JSON.stringify(event), event])));
  for (const step of steps.values()) {
    for (const event of events.values()) assert.equal(takeStep(step, event).snapshot.status, 'active');
  }
}
