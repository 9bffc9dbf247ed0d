import assert from 'node:assert/strict';
import { test } from 'node:test';
import { VirtualSystem } from '../../support/virtual.js';

const chain = { a: 'Requires=b.service After=b.service', b: '' };
const lifecycle = ({ manager }) => manager.getSnapshot().value.lifecycle;

function shutDown(shutdownTimeout) {
  const system = new VirtualSystem(chain, { shutdownTimeout }).ask('start');
  system.manager.send({
    type: 'shutdown',
    ending: { kind: 'exit', urgency: 'orderly', status: 0, argument: '', cause: '' },
  });
  return system;
}

test('a shutdown stops units in reverse order, and then gives leftovers five seconds', () => {
  const system = shutDown(60_000).wait(1000).end('main', 0, 'a').wait(1000).end('main', 0, 'b');
  assert.deepEqual(system.log.slice(2), ['0 a signal 15', '1000 b signal 15', '2000 manager sweeps']);
  assert.equal(lifecycle(system.wait(4999)), 'sweeping');
  assert.equal(lifecycle(system.wait(1)), 'stopped');
});

test('the shutdown timeout covers the whole shutdown, and no timer of a unit outlives it', () => {
  const system = shutDown(8000).wait(5000).end('main', 0, 'a');
  assert.equal(lifecycle(system.wait(2999)), 'stopping');
  assert.equal(lifecycle(system.wait(1)), 'stopped');
  assert.equal(system.clock.step(), false);
});

test('Upholds= starts a unit that keeps ending only so often in ten seconds', () => {
  const system = new VirtualSystem({ a: 'Upholds=b.service', b: 'StartLimitIntervalSec=0' }).ask('start');
  for (let count = 0; count < 100; count++) system.end('main', 0, 'b');
  system.wait(10_000);
  assert.deepEqual(system.timesOf('b runs start'), [...Array(17).fill(0), 10_000]);
});
