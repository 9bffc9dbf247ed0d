import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { createActor } from 'xstate';
import { managerMachine } from '../../../machines/manager/machine.ts';
import { actorsFeed } from '../../../src/inspector/feeds/actors.ts';
import { pour } from '../../../src/inspector/feeds/feed.ts';
import { redact } from '../../../src/inspector/feeds/redact.ts';
import { eventually } from '../../support/wait.js';

test('a viewer that stalls is written nothing more, and then skips to the present', async () => {
  const input = { exitWith: null, shutdownTimeout: 1000 };
  const manager = createActor(managerMachine, { id: 'manager', input }).start();
  const [written, gone] = [[], new AbortController()];
  let read;
  const io = {
    out: (line) => written.push(JSON.parse(line)),
    drained: () => new Promise((resolve) => (read = resolve)),
    signal: gone.signal,
  };
  const feed = actorsFeed({ engine: { tree: { manager } } }, () => true);
  const poured = pour(feed, io);
  for (let count = 0; count < 3000; count++) manager.send({ type: 'leftovers.gone' });
  manager.send({ type: 'boot', requests: [] });
  await setImmediate();
  assert.equal(written.length, 1);

  await eventually(() => (read(), written.length === 4));
  gone.abort();
  read();
  await poured;
  assert.deepEqual(
    written.map(({ type, snapshot }) => snapshot?.value.lifecycle.up ?? type),
    ['initializing', 'census', 'running', 'census'],
  );
  manager.send({ type: 'leftovers.gone' });
  assert.deepEqual([...feed.take()], [], 'it still listens to the actors');
});

test('text in a field that is not known to be harmless is left out', () => {
  const event = {
    type: 'probe',
    url: 'hush',
    args: ['hush'],
    inner: { unit: 'a.service', note: 'hush', limit: Infinity },
  };
  const copy = redact({ ...event, error: new Error('hush'), bytes: Buffer.from('hush'), execution: { name: 'hush' } });
  assert.equal(JSON.stringify(copy), '{"type":"probe","args":[],"inner":{"unit":"a.service","limit":"infinity"}}');
});
