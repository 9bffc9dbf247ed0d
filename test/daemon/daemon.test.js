import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, test } from 'node:test';
import { childrenOf } from '../../src/system/processes.ts';
import { isAlive, service, setUp, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const saying = (word, ...lines) => service(`ExecStart=@T@/act say:${word} hang`, ...lines);

describe('the daemon', { concurrency: 2 }, () => {
  test('it runs a file from outside the search path, and leaves no process on SIGTERM', async (t) => {
    const tend = await startTend(
      t,
      { 'elsewhere/a.service': service('ExecStart=@T@/act child setsid hang end say:up hang', 'KillMode=process') },
      { args: ['./elsewhere/a.service'] },
    );
    await tend.trace(1);
    const own = childrenOf(tend.daemon.pid);
    assert.equal(await tend.stopDaemon(), 0);
    assert.deepEqual([tend.processes(), own.filter(({ pid }) => isAlive(pid))], [[], []]);
  });

  test('it ends with 1 if it cannot start what it was told to', async (t) => {
    const { exitCode, stdout } = await setUp(t).run(['daemon', 'absent']);
    assert.match(stdout, /Cannot start absent\.service: Unit absent\.service not found/);
    assert.equal(exitCode, 1);
  });

  test('the console has output and changes of state as text, as JSON, or not at all', async (t) => {
    const tend = setUp(t, { 'lib/a.service': service("ExecStart=/bin/sh -c 'echo 100%% out; exit 3'") });
    const show = async (format) => (await tend.run(['daemon', `--console=${format}`, '--exit-with=a', 'a'])).stdout;
    assert.match(
      await show('text'),
      /^a \| 100% out\n(.*\n)?a \* The main process exited with status 3; Restart=no does not restart it\. Now failed \(exit-code\)\.$/m,
    );
    const lines = (await show('json'))
      .split('\n')
      .map((line) => JSON.parse(line))
      .map(({ time: _time, ...fields }) => fields);
    assert.deepEqual(
      lines.find(({ event }) => event === 'output'),
      { level: 30, event: 'output', unit: 'a.service', stream: 'stdout', msg: '100% out' },
    );
    assert.equal(lines.find(({ activeState }) => activeState === 'failed').result, 'exit-code');
    assert.equal(await show('none'), '');
  });

  test('it notices files by itself, and a broken edit stops nothing', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': saying('old', 'Restart=always') }, { args: ['a'] });
    await tend.trace(1);
    for (const broken of ['', '[Service]\nExecSta', '[Service]\nExecStart=relative/path\n']) {
      tend.write('lib/a.service', broken);
      await eventually(async () => (await tend.prop('a', 'LoadState')) !== 'loaded');
      assert.equal((await tend.run(['restart', 'a'])).exitCode, 1);
      assert.equal(await tend.state('a'), 'active running success');
    }
    await tend.shows(/a\.service:2: ExecStart=relative\/path: use an absolute path/);
    process.kill(await tend.pid('a'), 'SIGKILL');
    assert.deepEqual(await tend.trace(2), ['old', 'old']);

    tend.write('lib/a.service', saying('new'));
    tend.write('etc/a.service.d/more.conf', '[Unit]\nDescription=Dropped in\n');
    await eventually(async () => (await tend.prop('a', 'Description')) === 'Dropped in');
    await tend.ok('restart', 'a');
    assert.equal((await tend.trace(3))[2], 'new');
    rmSync(tend.path('lib/a.service'));
    await eventually(async () => (await tend.prop('a', 'LoadState')) === 'not-found');
    await tend.ok('stop', 'a');
  });

  test('tend.conf sets defaults, and SIGHUP reads it again', async (t) => {
    const tend = await startTend(t, {
      'etc/tend.conf': '[Manager]\nDefaultTimeoutStartSec=7\nDefaultStartLimitBurst=2\n',
      'lib/a.service': saying('up'),
    });
    assert.equal(await tend.ok('show', '-P', 'TimeoutStartUSec,StartLimitBurst', 'a'), '7s\n2');
    tend.write('etc/tend.conf', 'DefaultTimeoutStartSec=8\n');
    process.kill(tend.daemon.pid, 'SIGHUP');
    await eventually(async () => (await tend.prop('a', 'TimeoutStartUSec')) === '8s');
  });

  test('a cycle is reported with its path', async (t) => {
    const after = (other) => `[Unit]\nRequires=${other}.service\nAfter=${other}.service\n${saying('up')}`;
    const tend = await startTend(t, {
      'lib/a.service': after('b'),
      'lib/b.service': after('c'),
      'lib/c.service': after('a'),
    });
    assert.match(
      (await tend.run(['start', 'a'])).stderr,
      /wait for each other: a\.service\W+b\.service\W+c\.service\W+a\.service/,
    );
  });

  test('the start limit forgets, though no timer wakes the daemon for it', async (t) => {
    const unit = `[Unit]\nStartLimitBurst=1\nStartLimitIntervalSec=2s\n${service('Type=oneshot', 'ExecStart=@T@/act say:ran exit:1')}`;
    const tend = await startTend(t, { 'lib/a.service': unit });
    const isRefused = async () => /StartLimitBurst=1 gave up/.test((await tend.run(['start', 'a'])).stderr);
    await eventually(isRefused);
    const runs = (await tend.trace()).length;
    await eventually(async () => !(await isRefused()));
    assert.equal((await tend.trace()).length, runs + 1);
  });

  test('a template that wants ever more instances is refused, and nothing of it is loaded', async (t) => {
    const tend = await startTend(t, { 'lib/t@.target': '[Unit]\nWants=t@%i0.target t@%i1.target\n' });
    assert.match((await tend.run(['start', 't@0.target'])).stderr, /No more than 20000 units can be loaded/);
    assert.equal(await tend.ok('list-units', '--all', '--no-legend', 't@*'), '');
  });

  test('a runtime directory may have a long path', async (t) => {
    const tend = setUp(t);
    tend.env.TEND_RUNTIME_DIR = tend.path('d'.repeat(150));
    await tend.startDaemon();
    assert.equal(await tend.ok('is-system-running'), 'running');
  });
});
