// The sections and keys that the conformance cases leave out.
import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { packageDirectory } from '../../src/system/installation.ts';
import { isAlive, setUp, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

/** A section that runs `act` with these steps, and then other lines. */
const launch = (name, steps, ...lines) =>
  `[${name}]\nExec=@T@/act\nArgs=${steps.replaceAll(':', '\\:').replaceAll(' ', ':')}\n${lines.join('\n')}\n`;
const says = (...names) => names.map((name) => launch(name, `say:${name}`)).join('');
const start = (t, text, options) => startTend(t, { 'lib/a.service': text }, options);

describe('ssm', { concurrency: 2 }, () => {
  test('a reload runs its three sections in order', async (t) => {
    const tend = await start(t, launch('start', 'hang') + says('reload_post', 'reload', 'reload_pre'));
    await tend.ok('start', 'a');
    const pid = await tend.pid('a');
    await tend.ok('reload', 'a');
    assert.deepEqual(await tend.trace(), ['reload_pre', 'reload', 'reload_post']);
    assert.equal(await tend.pid('a'), pid);
  });

  test('a stop runs stop_pre, stop, stop_post and on_success', async (t) => {
    const tend = await start(
      t,
      launch('start', 'hang') + says('on_success', 'on_failure', 'stop', 'stop_pre', 'stop_post'),
    );
    await tend.ok('start', 'a');
    await tend.ok('stop', 'a');
    assert.deepEqual(await tend.trace(), ['stop_pre', 'stop', 'stop_post', 'on_success']);
    assert.equal(await tend.state('a'), 'inactive dead success');
  });

  test('restart_pre and restart_post surround an automatic restart, and on_failure waits for the end', async (t) => {
    const tend = await start(
      t,
      launch('start', 'say:run wait:go once:ran exit:3') +
        says('restart_pre', 'on_failure') +
        launch('restart_post', 'wait:second say:restart_post'),
    );
    await tend.ok('start', 'a');
    tend.write('go', '');
    await tend.trace(4);
    tend.write('second', '');
    assert.deepEqual(await tend.trace(5), ['run', 'restart_pre', 'run', 'again', 'restart_post']);
  });

  test('each section has its own Env, Cwd, statuses and log switches', async (t) => {
    const shell = (name, script, ...lines) => `[${name}]\nExec=sh\nArgs="-c:${script}"\n${lines.join('\n')}\n`;
    const text =
      shell(
        'start_pre',
        'echo pre $A $B $FROM_DAEMON $(pwd); echo hidden >&2; exit 9',
        'Env=A=1',
        'Cwd=/usr',
        'SuccessExitStatus=9',
        'LogStderr=false',
      ) + shell('START', 'echo main $A $B $(pwd); exit 9', 'ENV=B=2', 'restart=No');
    const tend = await start(t, text, { env: { FROM_DAEMON: 'inherited' } });
    await tend.run(['start', 'a']);
    await tend.reaches('a', 'failed');
    assert.equal(await tend.ok('logs', 'a', '-o', 'cat'), 'pre 1 inherited /usr\nmain 2 /');
  });

  test('a failing stop hook is tried again three times, and the stop ends', async (t) => {
    const tend = await start(t, launch('start', 'pid:main hang') + launch('stop_pre', 'say:try exit:1'));
    await tend.ok('start', 'a');
    const pid = await tend.pid('a');
    await tend.ok('stop', 'a');
    assert.deepEqual(await tend.trace(), ['try', 'try', 'try', 'try']);
    assert.ok(!isAlive(pid));
    await tend.shows(/Now (inactive|failed)/);
    const delays = [...tend.console.matchAll(/\[stop_pre\] exited with status 1; .* after (\w+)/g)].map(
      ([, delay]) => delay,
    );
    assert.deepEqual(delays, ['100ms', '200ms', '400ms']);
  });

  test("a hook's own limits end its tries", async (t) => {
    const tend = await startTend(t, {
      'lib/slow.service':
        launch('start', 'hang', 'Restart=no') +
        launch('start_pre', 'hang', 'RuntimeMaxSec=0.2', 'MaxFailureRestarts=1'),
      'lib/barred.service':
        launch('start', 'hang', 'Restart=no') + launch('start_pre', 'say:barred exit:4', 'RestartPreventExitStatus=4'),
      'lib/again.service':
        launch('start', 'hang', 'Restart=no') +
        launch('start_pre', 'say:again', 'Restart=on-success', 'MaxAutomaticRestarts=2'),
    });
    assert.equal((await tend.run(['start', 'slow', 'barred', 'again'])).exitCode, 1);
    assert.equal(await tend.state('slow'), 'failed failed timeout');
    assert.equal(await tend.state('barred'), 'failed failed exit-code');
    assert.equal(await tend.state('again'), 'failed failed start-limit-hit');
    assert.deepEqual((await tend.trace()).sort(), ['again', 'again', 'again', 'barred']);
  });

  test('a stop ends a start whose hook is waiting to be tried again', async (t) => {
    const tend = await start(t, launch('start', 'say:main hang') + launch('start_pre', 'say:try exit:1'));
    await tend.ok('start', '--no-block', 'a');
    await tend.trace(2);
    await tend.ok('stop', 'a');
    assert.match(await tend.state('a'), /^(inactive|failed) /);
    assert.ok(!(await tend.trace()).includes('main'));
  });

  test('TimeoutStopSec covers the hooks too', async (t) => {
    const tend = await start(t, launch('start', 'hang', 'TimeoutStopSec=0.5') + launch('stop_pre', 'ignore:TERM hang'));
    await tend.ok('start', 'a');
    await tend.ok('stop', 'a');
    assert.equal(await tend.state('a'), 'failed failed timeout');
    assert.deepEqual(tend.processes(), []);
  });

  test('SIGTERM from elsewhere is a failure, and so restarts it', async (t) => {
    const tend = await start(t, launch('start', 'hang'));
    await tend.ok('start', 'a');
    process.kill(await tend.pid('a'), 'SIGTERM');
    await eventually(async () => (await tend.prop('a', 'NRestarts')) === '1');
  });

  test('after a stop by hand, `always` starts with the next daemon and `unless-stopped` does not', async (t) => {
    const automatic = (policy) =>
      `[service]\nAutomaticallyStart=true\nDescription=Kept ${policy}\n${launch('start', 'hang', `Restart=${policy}`)}`;
    const tend = await startTend(t, {
      'lib/always.service': automatic('always'),
      'lib/unless.service': automatic('unless-stopped'),
      'lib/manual.service': launch('start', 'hang'),
    });
    const states = async () =>
      (await tend.run(['is-active', 'always', 'unless', 'manual'])).stdout.split('\n').join(' ');
    const nextDaemon = async () => (await tend.stopDaemon(), tend.startDaemon());
    assert.equal(await states(), 'active active inactive');
    assert.equal(await tend.prop('always', 'Description'), 'Kept always');
    await nextDaemon();
    assert.equal(await states(), 'active active inactive');
    await tend.ok('stop', 'always', 'unless');
    assert.equal(await states(), 'inactive inactive inactive');
    await tend.ok('enable', 'manual');
    await nextDaemon();
    assert.equal(await states(), 'active inactive active');
    await tend.ok('start', 'unless');
    await nextDaemon();
    assert.equal(await states(), 'active active active');
  });

  test('the logging keys work in [logging] and in [service]', async (t) => {
    const counting = '[start]\nExec=/usr/bin/seq\nArgs=2000\n';
    const tend = await startTend(t, {
      'lib/own.service': `${counting}[logging]\nLogFile=@T@/logs/$service.txt\nMaxLogSize=8K\nEnableWatchdogLogging=false`,
      'lib/quiet.service': `${counting}[service]\nEnableProcessLogging=false`,
    });
    await tend.ok('start', '--wait', 'own', 'quiet');
    assert.equal(await tend.ok('logs', 'own', '-n', '2', '-o', 'cat'), '1999\n2000');
    assert.ok(statSync(tend.path('logs/own.txt')).size <= 8192 && existsSync(tend.path('logs/own.txt.1')));
    assert.doesNotMatch(await tend.ok('logs', 'own'), /tend:/);
    assert.equal(await tend.ok('logs', 'quiet', '-o', 'cat'), '');
    assert.match(await tend.ok('logs', 'quiet'), /tend: .*exited with status 0/);
  });

  test('mistakes are reported with their lines', async (t) => {
    const tend = setUp(t, {
      'a.service':
        '[start]\nExec=/bin/sh\nArgs=-c:true; true\nRestrat=no\n[stop]\nExec=/bin/true\nRestart=always\n[strat_pre]\n',
      'b.service': '[start]\nArgs=x\n',
    });
    const { stdout, exitCode } = await tend.run(['verify', './a.service', './b.service']);
    assert.match(stdout, /a\.service:3: warning: .*write Args="-c:true; true"/);
    assert.match(stdout, /a\.service:4: warning: .*Did you mean Restart=\?/);
    assert.match(stdout, /a\.service:7: warning: .*only to \[start\]/);
    assert.match(stdout, /a\.service:8: warning: .*did you mean \[start_pre\]\?/);
    assert.match(stdout, /b\.service:1: error: \[start\] has no Exec=/);
    assert.equal(exitCode, 1);
  });

  test('ssm is the daemon, and ssmctl its client', async (t) => {
    const tend = setUp(t);
    const run = (program, ...args) =>
      execa(join(packageDirectory, 'bin', program), args, { env: tend.env, extendEnv: false, reject: false });
    const daemon = run('ssm');
    t.after(() => daemon.kill('SIGKILL'));
    await eventually(async () => (await run('ssmctl', 'is-system-running')).stdout === 'running');
    tend.write('etc/new.service', launch('start', 'hang'));
    assert.equal((await run('ssmctl', 'start', 'new')).exitCode, 0);
    assert.equal((await run('ssmctl', 'is-active', 'new')).stdout, 'active');
    daemon.kill();
    assert.equal((await daemon).exitCode, 0);
  });
});
