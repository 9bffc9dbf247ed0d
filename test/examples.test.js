import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { packageDirectory } from '../src/system/installation.ts';
import { startTend } from './support/tend.js';
import { eventually } from './support/wait.js';

test('the examples serve a page, and the watchdog restarts a hung server', async (t) => {
  const tend = await startTend(
    t,
    {},
    { args: ['demo.target'], env: { TEND_UNIT_PATH: join(packageDirectory, 'examples') } },
  );
  const get = async (path) =>
    (await fetch((await tend.prop('web', 'StatusText')).replace('Serving ', '') + path)).text();
  assert.match(await get(''), /^Hello from tend/);
  assert.equal(await tend.state('greeting'), 'active exited success');
  await tend.shows(/^worker \| Job 1 is done/m);

  await get('hang');
  await eventually(async () => (await tend.prop('web', 'NRestarts')) === '1');
  await tend.shows(/^web \* WatchdogSec=4s ran out/m);
  assert.match(await eventually(() => get('')), /^Hello from tend/);
  assert.equal(await tend.stopDaemon(), 0);
  assert.doesNotMatch(tend.console, /^\S+ ! /m);
});
