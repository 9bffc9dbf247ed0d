import assert from 'node:assert/strict';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { encodeFrame } from '../../src/system/frames.ts';
import { expandGlob } from '../../src/system/glob.ts';
import { needs } from '../support/needs.js';
import { hear } from '../support/network.js';
import { isAlive, service, setUp, startTend } from '../support/tend.js';
import { NOBODY, publicCopy } from '../support/users.js';
import { eventually } from '../support/wait.js';

const UNLIMITED = '[Unit]\nStartLimitIntervalSec=0\n';
const restarting = UNLIMITED + service('ExecStart=@T@/act hang', 'Restart=always');
const printing = (count) => service('Type=oneshot', `ExecStart=/usr/bin/seq ${count}`);
const residentMiB = (pid) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
const FAKETIME = expandGlob('/usr/lib/*/faketime/libfaketimeMT.so.1')[0] ?? 'libfaketime';

async function assertSupervised(tend, unit) {
  const pid = await tend.pid(unit);
  process.kill(pid, 'SIGKILL');
  await eventually(async () => (await tend.pid(unit)) !== pid);
}

/** Runs the daemon where `directory` is a small file system of its own. */
const onSmallDisk = (directory) => [
  'unshare',
  '--mount',
  'sh',
  '-ec',
  `mkdir -p ${directory}; mount -t tmpfs -o size=256k,mode=755 tmpfs ${directory}; exec "$@"`,
  'sh',
];
const fill = (path) => assert.throws(() => writeFileSync(path, Buffer.alloc(1 << 20)), { code: 'ENOSPC' });

describe('scarce resources', { concurrency: 2 }, () => {
  test('a full or read-only log disk blocks nothing, and dropped lines are counted', needs('root'), async (t) => {
    const tend = setUp(t, {
      'lib/a.service': restarting,
      'lib/talks.service': service(
        "ExecStart=/bin/sh -c 'seq 50000; @T@/act say:done wait:go; echo again; exec @T@/act hang'",
      ),
    });
    await tend.startDaemon(['a', '--console=none'], { wrapper: onSmallDisk(tend.path('state')) });
    const inside = (name) => `/proc/${tend.daemon.pid}/root${tend.path(`state/${name}`)}`;
    fill(inside('filler'));
    await tend.ok('start', 'talks');
    await tend.trace(1);
    await assertSupervised(tend, 'a');
    await tend.shows(/^talks ! Its log cannot be written: no space left/m);
    rmSync(inside('filler'));
    tend.write('go', '');
    const log = await eventually(() =>
      ((text) => text.includes('again') && text)(readFileSync(inside('logs/talks.service.log'), 'utf8')),
    );
    assert.match(log, /F:tend 5000\d lines were dropped/);

    await tend.ok('stop', 'talks', 'a');
    await eventually(() =>
      execa('nsenter', ['-t', `${tend.daemon.pid}`, '-m', 'mount', '-o', 'remount,ro', tend.path('state')]),
    );
    await tend.ok('start', 'a');
    await assertSupervised(tend, 'a');
  });

  test('supervision goes on when the live state cannot be saved', needs('root'), async (t) => {
    const tend = setUp(t, {
      'lib/a.service': restarting,
      'lib/large.service': `# ${'x'.repeat(100_000)}\n`.repeat(4) + restarting,
    });
    tend.spawnDaemon(['a'], { wrapper: onSmallDisk(tend.path('run')) });
    tend.env.TEND_RUNTIME_DIR = `/proc/${tend.daemon.pid}/root${tend.path('run')}`;
    await tend.reaches('a', 'running');
    await tend.ok('start', 'large');
    await tend.shows(/Cannot save the live state: no space left/);
    await assertSupervised(tend, 'a');
    await tend.ok('stop', 'large');
    const pid = await tend.pid('a');
    await tend.killDaemon();
    assert.equal(await tend.pid('a'), pid);
  });

  for (const kind of ['stalled', 'closed']) {
    test(`a ${kind} console blocks neither services nor the end`, async (t) => {
      const tend = setUp(t, { 'lib/a.service': restarting, 'lib/talks.service': printing(300_000) });
      await execa('mkfifo', [tend.path('console')]);
      const reader = openSync(tend.path('console'), constants.O_RDONLY | constants.O_NONBLOCK);
      await tend.startDaemon(['a'], { wrapper: ['sh', '-c', 'exec "$@" > console 2>&1', 'sh'] });
      if (kind === 'closed') closeSync(reader);
      else t.after(() => closeSync(reader));
      await tend.ok('start', 'talks');
      assert.equal(await tend.ok('logs', 'talks', '-n', '1', '-o', 'cat'), '300000');
      await assertSupervised(tend, 'a');
      assert.equal(await tend.stopDaemon(), 0);
    });
  }

  test('clients that stop reading, say nothing or send nonsense hold up no one', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': restarting }, { args: ['a'] });
    const open = () => {
      const socket = connect(tend.path('run/control')).on('error', () => undefined);
      t.after(() => socket.destroy());
      return socket;
    };
    await once(open(), 'connect');
    open()
      .pause()
      .write(encodeFrame([1, '/', 0, 0, 'show', ...Array(500).fill('a')]));
    for (const bytes of [Buffer.from('GET / HTTP/1.1\r\n\r\n'), Buffer.from([3, 0, 0, 0, 9, 9, 9])]) {
      const socket = open();
      socket.write(bytes);
      assert.match(
        String(await once(socket, 'data')),
        /the daemon refuses the request: the message is (larger than|malformed)/,
      );
    }
    await assertSupervised(tend, 'a');
  });

  test('a jump of the date fires no timeout, and delays no restart', needs(FAKETIME), async (t) => {
    const tend = setUp(t, { offset: '+0', 'lib/a.service': `${restarting}RuntimeMaxSec=1h\n` });
    const env = {
      LD_PRELOAD: FAKETIME,
      FAKETIME_TIMESTAMP_FILE: tend.path('offset'),
      FAKETIME_NO_CACHE: '1',
      FAKETIME_DONT_FAKE_MONOTONIC: '1',
    };
    await tend.startDaemon(['a'], { env });
    const pid = await tend.pid('a');
    tend.write('offset', '+400d');
    assert.match(await tend.ok('status', 'a'), /Active: active \(running\) since .*; 1y .* ago/);
    assert.equal(await tend.pid('a'), pid);
    process.kill(pid, 'SIGKILL');
    tend.write('offset', '-400d');
    await eventually(async () => (await tend.pid('a')) !== pid);
  });

  test(
    'a daemon that is out of descriptors still restarts services, and forgets no unit',
    needs('prlimit'),
    async (t) => {
      const tend = await startTend(
        t,
        { 'lib/a.service': UNLIMITED + service('ExecStart=@T@/act say:began hang', 'Restart=always') },
        { args: ['a'] },
      );
      const [daemon, main] = [await tend.pid(), await tend.pid('a')];
      await tend.trace(1);
      await execa('prlimit', ['--pid', `${daemon}`, '--nofile=3:']);
      tend.write('lib/b.service', restarting);
      process.kill(main, 'SIGKILL');
      await tend.trace(2);
      await execa('prlimit', ['--pid', `${daemon}`, '--nofile=1024:']);
      await tend.ok('start', 'b');
      assert.deepEqual([await tend.pid(), await tend.prop('a', 'LoadState')], [daemon, 'loaded']);
    },
  );

  for (const limit of ['nofile', 'nproc']) {
    test(`a start that fails for want of ${limit} follows Restart=`, needs('root', 'prlimit'), async (t) => {
      const tend = setUp(t, { 'lib/a.service': restarting });
      await execa('chown', ['-R', `${NOBODY.uid}`, tend.root]);
      await tend.startDaemon(['a'], { ...NOBODY, launcher: `${publicCopy(t)}/tend` });
      const setLimit = async (soft) =>
        execa('prlimit', ['--pid', `${await tend.pid('a', 'KeeperPID')}`, `--${limit}=${soft}:`], NOBODY);
      await setLimit(limit === 'nofile' ? 8 : 1);
      process.kill(await tend.pid('a'), 'SIGKILL');
      await tend.shows(/^a ! Cannot start a process: /m);
      await setLimit(1000);
      await tend.reaches('a', 'running');
    });
  }

  test('a daemon that was paused does not blame a service that kept pinging', async (t) => {
    const pinging = service('Type=notify', 'WatchdogSec=3s', 'ExecStart=@T@/act notify:READY=1 ping:9999');
    const silent = service('WatchdogSec=3s', 'WatchdogSignal=SIGKILL', 'ExecStart=@T@/act hang');
    const tend = await startTend(
      t,
      { 'lib/pinging.service': pinging, 'lib/silent.service': silent },
      { args: ['pinging', 'silent'] },
    );
    const [daemon, main] = [await tend.pid(), await tend.pid('pinging')];
    process.kill(daemon, 'SIGSTOP');
    // The pause is the fault under test, and must outlast the watchdog.
    await sleep(3500);
    process.kill(daemon, 'SIGCONT');
    await tend.reaches('silent', 'failed');
    assert.deepEqual([await tend.state('pinging'), isAlive(main)], ['active running success', true]);
  });

  test('floods of output, notifications and restarts leave other units in hand, and memory bounded', async (t) => {
    const tend = await startTend(
      t,
      {
        notifier:
          '#!/usr/bin/python3 -IS\nimport itertools, os, socket\ns = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)\ns.connect("\\0" + os.environ["NOTIFY_SOCKET"][1:])\nfor n in itertools.count(): s.send(b"STATUS=%d" % n)\n',
        'lib/output.service': service('ExecStart=/usr/bin/yes @T@/flood', 'Nice=19'),
        'lib/notify.service': service('ExecStart=@T@/notifier', 'NotifyAccess=main'),
        'lib/refused.service': service("ExecStart=/bin/sh -c '@T@/notifier; true'", 'NotifyAccess=main'),
        'lib/restarts.service': UNLIMITED + service('ExecStart=/bin/false', 'Restart=always', 'RestartSec=0'),
        'lib/a.service': restarting,
        'lib/a.socket': '[Socket]\nListenStream=@T@/sock\nService=b.service\n',
        'lib/b.service': service('ExecStart=@T@/act serve:3'),
      },
      { args: ['a', 'a.socket', 'output', 'notify', 'refused', 'restarts'], stdout: 'ignore' },
    );
    await eventually(
      async () =>
        Number(await tend.prop('notify', 'StatusText')) > 5000 && Number(await tend.prop('restarts', 'NRestarts')) > 20,
      120_000,
    );
    await assertSupervised(tend, 'a');
    assert.equal(await hear(tend.path('sock')), 'served\n');
    assert.ok(residentMiB(await tend.pid()) < 300);
    for (const pid of [tend.daemon.pid, await tend.pid('output', 'KeeperPID'), await tend.pid('notify', 'KeeperPID')])
      assert.ok(residentMiB(pid) < 32);
    assert.equal(await tend.stopDaemon(), 0);
  });
});
