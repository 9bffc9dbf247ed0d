import assert from 'node:assert/strict';
import { test } from 'node:test';
import { socketMachine } from '../../../machines/socket/machine.ts';
import {
  activatorModel,
  activeStateOf,
  assertNoEventThrows,
  effectsOf,
  isDown,
  sharedInvariants,
  triggerLimitInvariant,
} from '../../support/activator-model.js';
import { assertEveryTransitionTaken, assertLeadsTo, check, transitionsIn } from '../../support/model.js';

const classes = [
  'ListenStream=/a ListenDatagram=/b TriggerLimitBurst=2',
  'ListenUSBFunction=/usb TriggerLimitBurst=0',
  'ListenStream=80 Accept=yes MaxConnections=2 MaxConnectionsPerSource=1 TriggerLimitBurst=3',
];

const isIn = ({ snapshot }, lifecycle) => snapshot.matches({ lifecycle });

/** The keeper may answer a request at any time until it has confirmed that all is closed. */
function keeperNews(step) {
  const { held, connections, pending, config } = step.snapshot.context;
  const used = [...held, ...connections.map(({ number }) => number)];
  const number = [1, 2, 3, 4, 5].find((candidate) => !used.includes(candidate));
  const more = pending[0]?.kind === 'USBFunction' ? [{ kind: 'USBEndpoint', text: '/usb/ep1' }] : [];
  const opened = { type: 'listener.opened', number, more };
  const accepted = ['one', 'two', 'three'].map((host) => {
    return { type: 'connection.accepted', number, peer: { host, port: 1 }, label: host };
  });
  const accepts = config.unit === null;
  return [
    { type: 'keeper.lost' },
    { type: 'listener.failed', problem: '' },
    ...(accepts ? connections.map(({ number }) => ({ type: 'connection.ended', number })) : []),
    ...(accepts ? [] : [{ type: 'listener.readable' }]),
    ...(isIn(step, 'activating') || isIn(step, 'closing') ? [opened] : []),
    ...(accepts && (isIn(step, { active: 'listening' }) || isIn(step, 'closing')) ? accepted : []),
    ...(isIn(step, 'closing') ? [{ type: 'listeners.closed' }] : []),
  ];
}

const invariants = {
  ...sharedInvariants,
  ...triggerLimitInvariant,

  'each descriptor is either known or closed, and none is left at rest'({ event, after }, open = []) {
    if (event.type === 'listener.opened' || event.type === 'connection.accepted') open = [...open, event.number];
    const closed = [...effectsOf(after, 'close'), ...effectsOf(after, 'closeAll')].flatMap(({ numbers }) => numbers);
    for (const number of closed) assert.ok(open.includes(number), `${number} was closed twice`);
    open = open.filter((number) => !closed.includes(number)).sort();
    const { held, connections } = after.snapshot.context;
    assert.deepEqual([...held, ...connections.map(({ number }) => number)].sort(), open);
    if (isDown(after)) assert.deepEqual(open, []);
    return open;
  },

  'it is active only with every listener open'({ after }) {
    const { held, pending, config } = after.snapshot.context;
    if (activeStateOf(after) === 'active') assert.ok(pending.length === 0 && held.length >= config.listeners.length);
  },

  'the connection limits are never exceeded'({ after }) {
    const { connections, config } = after.snapshot.context;
    assert.ok(connections.length <= config.maxConnections);
    assert.equal(new Set(connections.map(({ peer }) => peer.host)).size, connections.length);
  },

  'while it listens, the keeper has been asked for traffic'({ event, after }, isAsked = false) {
    if (!isIn(after, { active: 'listening' })) return false;
    const isAnswered = event.type === 'listener.readable' || event.type === 'connection.accepted';
    assert.ok((isAsked && !isAnswered) || [...effectsOf(after, 'await'), ...effectsOf(after, 'accept')].length > 0);
    return true;
  },
};

const taken = new Set();

for (const [settings, crashed] of [...classes.map((settings) => [settings, false]), [classes[0], true]]) {
  test(`the invariants hold for ${settings}${crashed ? ' after a crash' : ''}`, () => {
    const vertices = check(activatorModel('socket', settings, keeperNews, crashed), invariants);
    const isStopping = ({ event }) => event.type === 'stop' || event.type === 'listeners.closed';
    assertLeadsTo(vertices, isDown, isStopping, 'a stop ends');
    assertNoEventThrows(vertices);
    for (const transition of transitionsIn(vertices)) taken.add(transition);
  });
}

test('every transition is taken', () => assertEveryTransitionTaken(socketMachine, taken));
