import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { childrenOf } from '../../src/system/processes.ts';
import { isAlive, service, setUp, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const hanging = service('ExecStart=@T@/act pid:%N say:%N hang', 'Restart=always');

/** Runs `meanwhile` while the daemon can do nothing, and then kills it. */
async function dieDuring(tend, meanwhile) {
  const pid = await tend.pid();
  process.kill(pid, 'SIGSTOP');
  await meanwhile();
  process.kill(pid, 'SIGKILL');
  await eventually(async () => (await tend.pid()) !== pid);
}

const commits = (tend) =>
  readFileSync(tend.path('run/state'), 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const saved = (tend, key) => commits(tend).findLast((commit) => key in commit)[key];
const append = (tend, key, value) => appendFileSync(tend.path('run/state'), `${JSON.stringify({ [key]: value })}\n`);

describe("the daemon's death", { concurrency: 2 }, () => {
  test('the same processes run on, and what happened meanwhile is handled as it happened', async (t) => {
    const tend = await startTend(t, {
      'lib/steady.service': hanging,
      'lib/ends.service': service(
        "ExecStart=/bin/sh -c 'echo before; @T@/act wait:go; echo after; exit 17'",
        'ExecStopPost=@T@/say ${EXIT_STATUS}',
      ),
    });
    await tend.ok('start', 'steady', 'ends');
    await tend.ok('set-environment', 'KEPT=1');
    await tend.trace(1);
    const [steady, ends] = [await tend.pid('steady'), await tend.pid('ends')];
    await dieDuring(tend, () => (tend.write('go', ''), eventually(() => !isAlive(ends))));
    await tend.reaches('ends', 'failed');
    assert.equal(await tend.pid('steady'), steady);
    assert.deepEqual(await tend.trace(), ['steady', '17']);
    assert.equal(await tend.ok('logs', 'ends', '-o', 'cat'), 'before\nafter');
    assert.match(await tend.ok('show-environment'), /^KEPT=1$/m);
    await tend.shows(/The daemon was killed by SIGKILL/);
  });

  test('deadlines and the start limit keep their times', async (t) => {
    const tend = await startTend(t, {
      'lib/timed.service': service('ExecStart=@T@/act hang', 'RuntimeMaxSec=1h'),
      'lib/limited.service': `[Unit]\nStartLimitBurst=2\nStartLimitIntervalSec=1h\n${service('Type=oneshot', 'ExecStart=/bin/false')}`,
      'lib/due.service': service('ExecStart=@T@/act once:ran exit:1', 'Restart=always', 'RestartSec=1s'),
    });
    await tend.run(['start', 'timed', 'limited', 'due']);
    await tend.run(['start', 'limited']);
    const timers = () =>
      ['timed', 'limited'].map((name) =>
        saved(tend, `unit/${name}.service`).timers.filter(
          ({ delay }) => delay === (name === 'timed' ? 'runtimeMax' : 'startLimitInterval'),
        ),
      );
    const before = timers();
    await tend.killDaemon();
    assert.deepEqual(timers(), before);
    assert.deepEqual(
      before.map(({ length }) => length),
      [1, 1],
    );
    assert.match((await tend.run(['start', 'limited'])).stderr, /StartLimitBurst=2 gave up/);
    assert.deepEqual(await tend.trace(1), ['again']);
  });

  test('queued jobs go on, and a waiting client is told what happened', async (t) => {
    const tend = await startTend(t, {
      'lib/slow.service': service('Type=notify', 'ExecStart=@T@/act say:slow wait:go notify:READY=1 hang'),
      'lib/next.service': `[Unit]\nRequires=slow.service\nAfter=slow.service\n${hanging}`,
    });
    const client = tend.run(['start', 'next']);
    await tend.trace(1);
    await tend.killDaemon();
    const { exitCode, stderr } = await client;
    assert.deepEqual([exitCode, /the daemon went away/.test(stderr)], [1, true]);
    tend.write('go', '');
    assert.deepEqual(await tend.trace(2), ['slow', 'next']);
  });

  test('daemon-reexec keeps services, their descriptors, and the definitions that they began with', async (t) => {
    const unit = (word) =>
      service(
        'Type=notify',
        'FileDescriptorStoreMax=1',
        'ExecStart=@T@/act store:x notify:READY=1 hang',
        `ExecStop=@T@/say ${word}`,
      );
    const tend = await startTend(t, { 'lib/a.service': unit('old') });
    await tend.ok('start', 'a');
    const [daemon, main] = [await tend.pid(), await tend.pid('a')];
    tend.write('lib/a.service', unit('new'));
    await tend.ok('daemon-reload');
    await tend.ok('daemon-reexec');
    assert.notEqual(await tend.pid(), daemon);
    assert.deepEqual([await tend.pid('a'), await tend.prop('a', 'NFileDescriptorStore')], [main, '1']);
    await tend.ok('restart', 'a');
    await tend.ok('stop', 'a');
    assert.deepEqual(await tend.trace(), ['old', 'new']);
    assert.doesNotMatch(tend.console, /^tend ! /m);
  });

  test('a chart that has changed adopts a service by its SubState', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': hanging }, { args: ['a'] });
    const main = await tend.pid('a');
    await dieDuring(tend, () => {
      const {
        context: { probe: _unknownThen, ...context },
        ...unit
      } = saved(tend, 'unit/a.service');
      append(tend, 'unit/a.service', { ...unit, context, state: { lifecycle: { up: 'serving' }, retired: 'off' } });
    });
    assert.deepEqual([await tend.state('a'), await tend.pid('a')], ['active running success', main]);
    await tend.ok('stop', 'a');
    assert.ok(!isAlive(main));
  });

  const damage = {
    garbage: (path) => writeFileSync(path, 'not JSON\n'),
    'a later version': (path) => writeFileSync(path, readFileSync(path, 'utf8').replace('"version":1', '"version":99')),
  };
  for (const [name, spoil] of Object.entries(damage)) {
    test(`state that is ${name} is set aside, and no service runs twice`, async (t) => {
      const tend = await startTend(
        t,
        { 'lib/a.service': service('ExecStart=@T@/act quit-on:TERM say:began hang') },
        { args: ['a'] },
      );
      await tend.trace(1);
      await dieDuring(tend, () => spoil(tend.path('run/state')));
      assert.deepEqual(await tend.trace(3), ['began', 'got TERM', 'began']);
      assert.deepEqual(tend.processes(), [await tend.pid('a')]);
      assert.ok(existsSync(tend.path('run/state.unreadable')));
      await tend.shows(/Cannot resume from the saved state: .* moved to .*state\.unreadable/);
    });
  }

  test('half a line at the end of the state is a commit that never happened', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': hanging }, { args: ['a'] });
    const main = await tend.pid('a');
    await dieDuring(tend, () => appendFileSync(tend.path('run/state'), '{"unit/a.service":{"sta'));
    assert.equal(await tend.pid('a'), main);
  });

  test('a daemon that keeps dying is started ever more slowly, while services run', async (t) => {
    const node = `#!/bin/sh\nif [ -e @T@/broken ]; then cut -d' ' -f1 /proc/uptime >> @T@/deaths; exit 1; fi\nexec ${process.execPath} "$@"\n`;
    const tend = setUp(t, { node, deaths: '', 'lib/a.service': hanging });
    await tend.startDaemon(['a'], { env: { TEND_NODE: tend.path('node') } });
    const [daemon, main] = [await tend.pid(), await tend.pid('a')];
    tend.write('broken', '');
    process.kill(daemon, 'SIGKILL');
    const deaths = await eventually(() =>
      ((times) => times.length >= 7 && times)(tend.read('deaths').trim().split('\n').map(Number)),
    );
    assert.ok(deaths[6] - deaths[5] >= 0.7, `the pause was only ${deaths[6] - deaths[5]} s`);
    tend.write('node', `#!/bin/sh\nexec ${process.execPath} "$@"\n`);
    assert.equal(await eventually(() => tend.pid('a')), main);
  });

  test('a killed keeper fails only its own unit, which is restarted', async (t) => {
    const forking = service(
      'ExecStart=@T@/act child setsid detach pid:stray hang end say:a hang',
      'Restart=on-failure',
    );
    const tend = await startTend(t, { 'lib/a.service': forking, 'lib/b.service': hanging }, { args: ['a', 'b'] });
    const stray = await eventually(() => Number(tend.read('stray')));
    const [a, b] = [await tend.pid('a'), await tend.pid('b')];
    process.kill(await tend.pid('a', 'KeeperPID'), 'SIGKILL');
    await eventually(async () => (await tend.ok('show', '-P', 'NRestarts,SubState', 'a')) === '1\nrunning');
    await eventually(() => !isAlive(a) && !isAlive(stray));
    assert.equal(await tend.pid('b'), b);
  });

  test('a killed forker is replaced', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': hanging });
    const { pid } = childrenOf(tend.daemon.pid).find(({ name }) => name === 'tend-forker');
    process.kill(pid, 'SIGKILL');
    await eventually(() => !isAlive(pid));
    await tend.ok('start', 'a');
    assert.deepEqual(await tend.trace(1), ['a']);
  });

  test("an exception in one unit's actor touches no other", async (t) => {
    const tend = await startTend(t, { 'lib/a.service': hanging, 'lib/b.service': hanging }, { args: ['a', 'b'] });
    const b = await tend.pid('b');
    // No input makes the chart throw, so this gives it a context that it cannot read.
    await dieDuring(tend, () => {
      const unit = saved(tend, 'unit/a.service');
      append(tend, 'unit/a.service', {
        ...unit,
        context: { ...unit.context, main: { ...unit.context.main, step: 'unheardOf' } },
      });
    });
    const daemon = await tend.pid();
    process.kill(await tend.pid('a'), 'SIGKILL');
    await tend.reaches('a', 'failed');
    await tend.shows(/^a ! Its actor threw an exception/m);
    await tend.ok('start', 'a');
    assert.deepEqual(
      [await tend.pid(), await tend.pid('b'), await tend.state('a')],
      [daemon, b, 'active running success'],
    );
  });

  test("a second daemon is refused, and a dead one's files are no obstacle", async (t) => {
    const tend = await startTend(t, { 'lib/a.service': hanging }, { args: ['a'] });
    const main = await tend.pid('a');
    const second = await tend.run(['daemon']);
    assert.equal(second.exitCode, 1);
    assert.match(second.stderr, new RegExp(`a daemon is already running in .*, as process ${tend.daemon.pid}`));
    assert.equal(await tend.pid('a'), main);

    const children = childrenOf(tend.daemon.pid);
    await tend.stopDaemon('SIGKILL');
    await eventually(() => !isAlive(main) && !children.some(({ pid }) => isAlive(pid)));
    assert.ok(existsSync(tend.path('run/control')) && existsSync(tend.path('run/state')));
    assert.match((await tend.run(['status'])).stderr, /no daemon is running/);
    await tend.startDaemon(['a']);
    assert.equal(await tend.state('a'), 'active running success');
  });
});
