// These play turnstiled's part: an unprivileged user, a session of its own, and a real FIFO.
import assert from 'node:assert/strict';
import { chmodSync, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { Sandbox } from '../../src/cases/sandbox.ts';
import { childrenOf, inspectProcess } from '../../src/system/processes.ts';
import { needs } from '../support/needs.js';
import { isAlive } from '../support/tend.js';
import { publicCopy, unprivileged } from '../support/users.js';
import { eventually } from '../support/wait.js';

const script = (...lines) => `#!/bin/sh\n${lines.join('\n')}\n`;
const own = (name) => `home/.user_session.d/${name}`;

async function prepare(t, files) {
  const bin = publicCopy(t);
  const box = new Sandbox(
    Object.entries({
      'conf/suss.conf': 'USER_SESSION_PATH=$HOME/.user_session.d:$(echo @T@)/system',
      'home/.profile': '',
      'xdg/.keep': '',
      ...files,
    }),
  );
  const logins = [];
  t.after(async () => {
    for (const login of logins) login.kill('SIGKILL');
    for (const { pid } of logins.flatMap((login) => login.children ?? []))
      if (isAlive(pid)) process.kill(pid, 'SIGKILL');
    box.killLeftovers();
    await Promise.all(logins);
    box.remove();
  });
  await execa('mkfifo', [box.path('fifo')]);
  if (unprivileged.uid) await execa('chown', ['-hR', `${unprivileged.uid}:${unprivileged.gid}`, box.root]);
  const env = {
    PATH: process.env.PATH,
    HOME: box.path('home'),
    XDG_RUNTIME_DIR: box.path('xdg'),
    TEND_UNIT_PATH: box.etc,
  };
  const run = (program, args, options) =>
    execa(`${bin}/${program}`, args, { ...unprivileged, cwd: '/', env, extendEnv: false, reject: false, ...options });
  return {
    box,
    tend: (...args) => run('tend', ['--user', ...args]),
    /** As turnstiled calls it: with nothing of the user's environment. */
    suss: (...args) => run('suss', args, { env: { PATH: '/usr/bin:/bin' } }),
    pidOf: (name) => eventually(() => Number(box.read(name))),
    trace: () => box.read('trace').split('\n').slice(0, -1),
    /** The shell stands for turnstiled's own process: it is in the session, and must outlive the backend. */
    async logIn() {
      const command = [
        '-c',
        '"$@"; echo "the parent saw $?"',
        'sh',
        `${bin}/suss`,
        'run',
        box.path('fifo'),
        box.path('xdg'),
        box.path('conf'),
      ];
      const parent = execa('sh', command, {
        ...unprivileged,
        cwd: '/',
        env,
        extendEnv: false,
        reject: false,
        detached: true,
        all: true,
        stdin: 'ignore',
      });
      logins.push(parent);
      const string = await Promise.race([
        readFile(box.path('fifo'), 'utf8'),
        parent.then(({ all }) => assert.fail(all)),
      ]);
      parent.children = childrenOf(parent.pid);
      return { string, pid: parent.children[0].pid, session: parent.pid, ended: parent };
    },
  };
}

describe('suss', { concurrency: 2 }, () => {
  test("the manual's four kinds of script run, and end with the session", needs('daemon', 'ssh-agent'), async (t) => {
    const { box, logIn, suss, tend, pidOf, trace } = await prepare(t, {
      [own('10-action')]: script('@T@/say acted &', 'true'),
      [own('20-loop')]: script('while true ; do @T@/act pid:looped hang ; done &', 'true'),
      [own('30-daemon')]: script('daemon -f -r -- @T@/act pid:daemonised hang &', 'true'),
      [own('40-agent')]: script(
        'SSH_AUTH_SOCK=$XDG_RUNTIME_DIR/agent',
        'ssh-agent -D -a $SSH_AUTH_SOCK &',
        'echo "export SSH_AUTH_SOCK=$SSH_AUTH_SOCK" >> $XDG_RUNTIME_DIR/profile',
      ),
      'etc/mine.service': '[Service]\nExecStart=@T@/act pid:service hang\n',
      'etc/default.target.wants/mine.service -> etc/mine.service': '',
    });
    const login = await logIn();
    assert.equal((await suss('ready', login.string)).exitCode, 0);
    assert.equal(box.read('xdg/profile'), 'export SSH_AUTH_SOCK=@T@/xdg/agent\n');
    await eventually(() => existsSync(box.path('xdg/agent')) && trace().includes('acted'));
    const first = await pidOf('looped');
    process.kill(first, 'SIGKILL');
    await eventually(async () => (await pidOf('looped')) !== first);
    for (const name of ['looped', 'daemonised']) assert.equal(inspectProcess(await pidOf(name)).session, login.session);
    await pidOf('service');

    assert.match((await tend('status', 'script@40-agent')).stdout, /active \(exited\)[^]*ssh-agent -D/);
    assert.match((await tend('logs', 'script@40-agent', '-o', 'cat')).stdout, /SSH_AUTH_SOCK=/);
    assert.match((await tend('why', 'script@20-loop')).stdout, /RemainAfterExit=yes/);

    assert.equal((await suss('stop', String(login.pid))).exitCode, 0);
    assert.match((await login.ended).all, /the parent saw 0$/);
    assert.deepEqual(box.processes(), []);
    assert.equal((await suss('ready', login.string)).exitCode, 1);
  });

  test('only the first program of each valid name runs, in the order of names', async (t) => {
    const says = (text) => script(`@T@/say ${text}`);
    const { logIn, trace, tend } = await prepare(t, {
      [own('b')]: says('own b'),
      'system/b': says('system b'),
      'system/a+1.x_y': says('system a'),
      [own('c')]: 'not executable',
      'system/c': says('system c'),
      [`${own('d')} -> elsewhere`]: '',
      elsewhere: says('linked d'),
      [own('e~')]: says('bad name'),
      [own('f/g')]: says('in a directory'),
      [own('h')]: script('exit 3'),
      [own('i')]: says('after a failure'),
    });
    const login = await logIn();
    assert.deepEqual(trace(), ['system a', 'own b', 'system c', 'linked d', 'after a failure']);
    assert.match((await tend('logs', 'script@h')).stdout, /exited with status 3/);
    process.kill(login.pid, 'SIGTERM');
    assert.match((await login.ended).all, /the parent saw 0$/);
  });

  test('after HUP, the next run leaves out a script that has been disabled', async (t) => {
    const { box, logIn, pidOf, trace } = await prepare(t, {
      [own('kept')]: script('@T@/say kept'),
      [own('dropped')]: script('@T@/say dropped', '@T@/act pid:dropped hang &'),
    });
    const first = await logIn();
    const pid = await pidOf('dropped');
    chmodSync(box.path(own('dropped')), 0o644);
    process.kill(first.pid, 'SIGHUP');
    await first.ended;
    assert.ok(!isAlive(pid));
    await logIn();
    assert.deepEqual(trace(), ['dropped', 'kept', 'kept']);
  });

  test('a process that ignores TERM is killed, and one that left the session is left alone', async (t) => {
    const { logIn, suss, pidOf, trace } = await prepare(t, {
      [own('deaf')]: script('@T@/act trap:TERM pid:deaf hang &'),
      [own('gone')]: script('@T@/act setsid pid:gone hang &'),
    });
    const login = await logIn();
    const [deaf, gone] = [await pidOf('deaf'), await pidOf('gone')];
    await suss('stop', String(login.pid));
    assert.match((await login.ended).all, /the parent saw 0$/);
    assert.equal(trace()[0], 'got TERM');
    assert.deepEqual([isAlive(deaf), isAlive(gone)], [false, true]);
  });

  test('a script that does not return, and a broken suss.conf, do not block the login', async (t) => {
    const { logIn, suss, trace, tend } = await prepare(t, {
      'conf/suss.conf': 'if then',
      [own('1-stuck')]: script('exec @T@/act hang'),
      [own('2-next')]: script('@T@/say next'),
    });
    assert.equal((await suss('ready', (await logIn()).string)).exitCode, 0);
    assert.deepEqual(trace(), ['next']);
    assert.match((await tend('logs', 'script@1-stuck')).stdout, /TimeoutStartSec=10s ran out/);
  });

  test('an unknown verb exits 32, and bad arguments 69', async (t) => {
    const { box, suss } = await prepare(t, {});
    const calls = [
      [],
      ['graphical-notify', '1'],
      ['run'],
      ['run', box.path('trace'), box.root, box.root],
      ['ready'],
      ['ready', box.path('nowhere')],
      ['stop'],
      ['stop', 'x'],
      ['stop', '0'],
      ['stop', String(process.pid)],
    ];
    const statuses = await Promise.all(calls.map(async (args) => (await suss(...args)).exitCode));
    assert.deepEqual(statuses, [32, 32, 69, 69, 69, 69, 69, 69, 69, 69]);
  });
});
