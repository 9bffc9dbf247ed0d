import assert from 'node:assert/strict';
import { test } from 'node:test';
import { execa } from 'execa';
import { LARGEST_FILE, LONGEST_LINE } from '../../src/system/text-file.ts';
import { parseEnvironmentFile } from '../../src/units/syntax/environment-file.ts';
import { MOST_WORDS } from '../../src/units/syntax/unit-file.ts';
import { service, setUp } from '../support/tend.js';
import { loadService, unitFiles } from './load.js';

test('a file may have 1 MiB, and no more', (t) => {
  const ofSize = (size) => service('ExecStart=true').padEnd(size, `${'#'.repeat(79)}\n`);
  const { load, loadConfig } = unitFiles(t, {
    'lib/a.service': ofSize(LARGEST_FILE),
    'lib/b.service': ofSize(LARGEST_FILE + 1),
    'etc/tend.conf': ofSize(LARGEST_FILE + 1),
  });
  assert.equal(load('a.service').loadState, 'loaded');
  assert.deepEqual(load('b.service').messages, ['lib/b.service: cannot read it: it is larger than 1 MiB']);
  assert.deepEqual(loadConfig().messages, ['etc/tend.conf: cannot read it: it is larger than 1 MiB']);
});

test('a line may have 131,072 characters, and no more', (t) => {
  const line = 'ExecStop=echo '.padEnd(LONGEST_LINE, 'x');
  assert.deepEqual(loadService(t, line).messages, []);
  assert.match(loadService(t, `${line}x`).loadError, /line 2 is longer than 131072 characters/);
  assert.match(
    loadService(t, `${line.slice(0, -1)}\\`, 'x').loadError,
    /:2: with its continuations, this line is longer/,
  );
});

test('a file may have 12,000 words of settings, and no more', (t) => {
  const names = Array.from({ length: 5000 }, (_, index) => `s${index}.service`).join(' ');
  assert.deepEqual(loadService(t, '[Unit]', `Wants=${names}`, `After=${names}`).messages, []);
  const junk = 'x\n'.repeat(400_000);
  assert.match(loadService(t, junk).loadError, /:12001: the file has more than 12000 words/);
  assert.match(unitFiles(t, { 'etc/tend.conf': junk }).loadConfig().messages[MOST_WORDS], /:12001: ignoring the rest/);
  assert.match(parseEnvironmentFile(junk, 'env').problems[MOST_WORDS].message, /ignoring the rest/);
});

test('FIFOs, devices and link loops cost only the units that they belong to', async (t) => {
  const good = service('Type=oneshot', 'ExecStart=true');
  const tend = setUp(t, {
    'lib/good.service': good,
    'lib/device.service -> /dev/zero': '',
    'lib/self.service -> lib/self.service': '',
    'lib/ping.service -> lib/pong.service': '',
    'lib/pong.service -> lib/ping.service': '',
    'lib/outside.service -> loop': '',
    'loop -> loop': '',
    'lib/good.service.d -> loop': '',
    'lib/drop-in.service': good,
    'lib/drop-in.service.d/other.txt': '',
    'lib/environment.service': `${good}EnvironmentFile=@T@/fifo\n`,
    'lib/optional.service': `${good}EnvironmentFile=-@T@/fifo\n`,
  });
  const fifos = ['fifo', 'etc/tend.conf', 'lib/fifo.service', 'lib/drop-in.service.d/fifo.conf'];
  await execa(
    'mkfifo',
    fifos.map((name) => tend.path(name)),
  );
  await tend.startDaemon();

  for (const name of ['fifo', 'device', 'drop-in']) {
    assert.match(await tend.prop(name, 'LoadError'), /it is not a regular file/, name);
  }
  for (const name of ['fifo', 'device', 'drop-in', 'self', 'ping', 'outside', 'environment']) {
    assert.notEqual((await tend.run(['start', name])).exitCode, 0, name);
  }
  await tend.ok('start', 'good', 'optional');
  assert.match(await tend.ok('logs', '-u', 'optional'), /ignoring EnvironmentFile=.*not a regular file/);
  assert.match(await tend.ok('list-unit-files'), /good\.service/);
  await tend.shows(/tend\.conf: cannot read it: it is not a regular file/);
});
