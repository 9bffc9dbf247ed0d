import assert from 'node:assert/strict';
import { test } from 'node:test';
import { execa } from 'execa';
import * as library from 'tend';
import { clock, machines } from 'tend/machines';
import { createActor } from 'xstate';
import { packageDirectory } from '../../src/system/installation.ts';

test('the example sees its service through a restart', async () => {
  const { stdout } = await execa(process.execPath, ['examples/embed.js'], { cwd: packageDirectory });
  assert.deepEqual(stdout.split('\n'), [
    'usable: true',
    'start',
    'running',
    'auto-restart',
    'start',
    'running',
    'stop-sigterm',
    'dead',
    'status: 0',
  ]);
});

test('the exports are those that are promised', () => {
  assert.deepEqual(Object.keys(library), ['parseUnit', 'startManager']);
  assert.deepEqual(Object.keys(machines), ['manager', 'service', 'target', 'socket', 'timer', 'path']);
});

test('parseUnit reports problems with their lines', () => {
  const { usable, problems, unenforced, dependencies } = library.parseUnit(
    'a.service',
    '\ufeff[Unit]\r\nWants=b.service\r\n[Service]\r\nExecStart=bin/a\r\nPrivateTmp=yes',
  );
  assert.deepEqual([usable, unenforced, dependencies], [false, ['PrivateTmp'], {}]);
  assert.deepEqual(
    [problems[0].line, problems[0].message],
    [4, 'ExecStart=bin/a: use an absolute path or a bare program name'],
  );
  assert.throws(() => library.parseUnit('a', ''), TypeError);
});

test("a parsed unit runs on the machine, under the importer's own XState", async () => {
  const actor = createActor(machines.service, {
    clock,
    input: library.parseUnit('a.service', '[Service]\nExecStart=/bin/a').input,
  });
  const effects = [];
  actor.on('*', ({ type }) => effects.push(type));
  actor.start().send({ type: 'start', config: null, trigger: null });
  assert.deepEqual(effects, ['beginRun', 'spawn']);
  actor.send({ type: 'main.started', pid: 1000 });
  // Long enough for a RuntimeMaxSec= of infinity to fire, if the clock let it.
  await new Promise((ring) => clock.setTimeout(ring, 20));
  assert.ok(actor.getSnapshot().matches({ lifecycle: { active: 'running' } }));
  actor.stop();
});
