import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createActor, setup } from 'xstate';
import { VirtualClock } from '../../src/runtime/clock.ts';
import { Scheduler } from '../../src/runtime/scheduler.ts';

function startWindow() {
  const machine = setup({ delays: { window: 1000 } }).createMachine({
    initial: 'open',
    states: { open: { after: { window: 'closed' } }, closed: {} },
  });
  const clock = new VirtualClock();
  const scheduler = new Scheduler(clock, undefined, ['window']);
  const actor = createActor(machine);
  scheduler.install(actor);
  actor.start();
  return { clock, scheduler, actor, state: () => actor.getSnapshot().value };
}

test('a lazy timer sets no alarm, and fires when it is found overdue', () => {
  const { clock, scheduler, actor, state } = startWindow();
  assert.equal(clock.step(), false);
  clock.advance(999);
  scheduler.catchUp(actor);
  assert.equal(state(), 'open');
  clock.advance(1);
  scheduler.catchUp(actor);
  assert.equal(state(), 'closed');
});

test('a lazy timer is punctual only while someone watches', () => {
  const [watched, left] = [startWindow(), startWindow()];
  watched.scheduler.keepPunctual(new AbortController().signal);
  const viewer = new AbortController();
  left.scheduler.keepPunctual(viewer.signal);
  viewer.abort();
  for (const { clock } of [watched, left]) clock.advance(1000);
  assert.deepEqual([watched.state(), left.state()], ['closed', 'open']);
});

test('a timer with no delay can be fired ahead of the clock, once, and a loop of them goes one round', () => {
  let rounds = 0;
  const machine = setup({}).createMachine({
    initial: 'again',
    states: { again: { after: { 0: { target: 'again', reenter: true, actions: () => rounds++ } } } },
  });
  const clock = new VirtualClock();
  const scheduler = new Scheduler(clock);
  const actor = createActor(machine);
  scheduler.install(actor);
  actor.start();
  scheduler.fireInstant();
  assert.equal(rounds, 1);
  clock.step();
  assert.equal(rounds, 2);
  actor.stop();
  scheduler.fireInstant();
  assert.deepEqual([rounds, clock.step()], [2, false]);
});
