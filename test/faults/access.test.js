import assert from 'node:assert/strict';
import { existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { needs } from '../support/needs.js';
import { isAlive, service, startTend } from '../support/tend.js';
import { NOBODY, publicCopy } from '../support/users.js';

const root = needs('root');

/** A process of the test's own, outside every service. */
function bystander(t) {
  const subprocess = execa('sleep', ['999'], { reject: false });
  t.after(() => subprocess.kill('SIGKILL'));
  return subprocess.pid;
}

describe('access', { concurrency: 2 }, () => {
  test('another user may ask for states, and nothing else', root, async (t) => {
    const unit = `${service("ExecStart=/bin/sh -c 'echo $TOKEN; exec @T@/act say:up hang'", 'Environment=TOKEN=hunter2', 'Environment=hunter2')}[Install]\nWantedBy=multi-user.target\n`;
    const files = { 'lib/a.service': unit, 'lib/bad.service': service('ExecStart=bin/web hunter2') };
    const tend = await startTend(t, files, { args: ['a'] });
    await execa('chmod', ['600', tend.path('lib/a.service')]);
    await tend.ok('set-environment', 'OTHER=hunter2');
    await tend.trace(1);
    const launcher = `${publicCopy(t)}/tend`;
    const ask = (line) => tend.run(line.split(' '), { ...NOBODY, launcher, all: true });

    assert.equal((await ask('is-active a')).stdout, 'active');
    for (const line of ['status a', 'show a', 'show', 'list-units', 'why a', 'why bad', 'show bad']) {
      const { exitCode, all } = await ask(line);
      assert.deepEqual([line, exitCode, all.includes('hunter2')], [line, 0, false]);
    }
    const forbidden = [
      'stop a',
      'restart a',
      'kill a',
      'reset-failed',
      'daemon-reload',
      'daemon-reexec',
      'poweroff',
      'set-environment A=1',
      'show-environment',
      'logs a',
      'cat a',
      'enable a',
      'mask a',
    ];
    for (const line of forbidden) {
      const { exitCode, all } = await ask(line);
      assert.deepEqual([line, exitCode !== 0, all.includes('hunter2')], [line, true, false]);
    }
    for (const name of ['run/state', 'state/logs/a.service.log']) {
      assert.match((await execa('cat', [tend.path(name)], { ...NOBODY, reject: false })).stderr, /Permission denied/);
    }
    assert.deepEqual([await tend.state('a'), readdirSync(tend.etc)], ['active running success', []]);
  });

  test(
    "a service cannot forge another's readiness, borrow its socket, or find a keeper's descriptor",
    root,
    async (t) => {
      const forger = `#!/usr/bin/python3 -IS
import os, socket, struct, sys
say = lambda text: open("@T@/trace", "a").write(text + "\\n")
say(f"descriptors {sorted(os.listdir('/proc/self/fd'))}")
notify, lender = ("\\0" + name[1:] for name in open("@T@/addresses").read().split())
out = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
out.sendto(b"READY=1", notify)
mine, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
out.connect(lender)
socket.send_fds(out, [struct.pack("q", 1)], [theirs.fileno()])
theirs.close()
say(f"borrowed {socket.recv_fds(mine, 8, 1)[1]}")
`;
      const tend = await startTend(t, {
        forger,
        'lib/victim.socket': '[Socket]\nListenStream=@T@/sock\n',
        'lib/victim.service': service('Type=notify', 'NotifyAccess=all', 'ExecStart=@T@/act hang'),
        'lib/forger.service': service('Type=oneshot', 'User=nobody', 'ExecStart=@T@/forger'),
      });
      await tend.ok('start', 'victim.socket');
      await tend.ok('start', '--no-block', 'victim');
      const state = readFileSync(tend.path('run/state'), 'utf8');
      tend.write(
        'addresses',
        ['listen', 'lend'].map((verb) => new RegExp(`"${verb}":"(@[^"]+)"`).exec(state)[1]).join(' '),
      );
      await tend.ok('start', 'forger');
      // The fourth is that of the listing itself.
      assert.deepEqual(await tend.trace(), ["descriptors ['0', '1', '2', '3']", 'borrowed []']);
      assert.match((await tend.run(['status', 'victim'])).stdout, /Active: activating \(start\)/);
    },
  );

  test('PIDFile= and MAINPID= cannot name a process outside the service', async (t) => {
    const other = bystander(t);
    const tend = await startTend(t, {
      'lib/file.service': service(
        'Type=forking',
        'PIDFile=@T@/pid',
        'TimeoutStartSec=500ms',
        `ExecStart=/bin/sh -c 'echo ${other} > @T@/pid; @T@/act hang &'`,
      ),
      'lib/message.service': service('Type=notify', `ExecStart=@T@/act pid:main notify:MAINPID=${other},READY=1 hang`),
    });
    assert.equal((await tend.run(['start', 'file'])).exitCode, 1);
    await tend.ok('start', 'message');
    assert.equal(await tend.pid('message'), Number(tend.read('main')));
    await tend.ok('stop', 'file', 'message');
    assert.ok(isAlive(other));
  });

  test('a pid that has been reused is never signalled', root, async (t) => {
    // In a PID namespace of its own, the next pid can be chosen.
    const script = `"$@" --console=none & until "$1" start a 2>/dev/null; do sleep 0.05; done
      main=$("$1" show -P MainPID a) daemon=$("$1" show -P DaemonPID)
      kill -STOP $daemon; "$1" stop a & stopping=$!
      kill -KILL $main; while [ -e /proc/$main ]; do sleep 0.02; done
      until [ "$heir" = $main ]; do echo $((main - 1)) > /proc/sys/kernel/ns_last_pid; sleep 999 & heir=$!; done
      kill -CONT $daemon; wait $stopping; "$1" kill -s KILL a; "$1" exit; wait %1
      kill -0 $heir && echo the heir lives`;
    const tend = await startTend(t, {
      'lib/a.service': service("ExecStart=/bin/sh -c 'setsid sleep 999 & exec sleep 999'"),
    });
    await tend.stopDaemon();
    const { stdout, stderr } = await tend.run(['daemon'], {
      wrapper: ['unshare', '--pid', '--fork', '--mount-proc', '--kill-child', 'bash', '-c', script, 'bash'],
    });
    assert.equal(stdout, 'the heir lives', stderr);
  });

  test("links in a service's own directories lead tend nowhere", root, async (t) => {
    const plant =
      'cd $STATE_DIRECTORY; ln -s @T@/private sub; ln -s @T@/private/file out; ln -s @T@/private $RUNTIME_DIRECTORY/deep';
    const asNobody = (...lines) => service('Type=oneshot', 'User=nobody', ...lines);
    const tend = await startTend(t, {
      'private/file': 'secret',
      'lib/plant.service': asNobody('StateDirectory=own', 'RuntimeDirectory=own', `ExecStart=/bin/sh -c '${plant}'`),
      'lib/chown.service': asNobody('StateDirectory=own/sub', 'ExecStart=/bin/true'),
      'lib/write.service': asNobody('StandardOutput=truncate:@T@/data/own/out', 'ExecStart=/bin/echo overwritten'),
      'lib/unlink.service': asNobody('PIDFile=@T@/data/own/sub/file', 'ExecStart=/bin/true'),
      'lib/handover.service': service('Type=oneshot', 'User=daemon', 'StateDirectory=own', 'ExecStart=/bin/true'),
      'data/.keep': '',
      'xdg/.keep': '',
    });
    await tend.stopDaemon();
    await tend.startDaemon(['--user'], {
      env: { XDG_STATE_HOME: tend.path('data'), XDG_RUNTIME_DIR: tend.path('xdg') },
    });
    await tend.ok('start', 'plant');
    assert.ok(lstatSync(tend.path('data/own/sub')).isSymbolicLink() && !existsSync(tend.path('xdg/own')));
    assert.equal((await tend.run(['start', 'chown', 'write'])).exitCode, 1);
    assert.deepEqual(
      [await tend.prop('chown', 'ExecMainStatus'), await tend.prop('write', 'ExecMainStatus')],
      ['238', '209'],
    );
    await tend.ok('start', 'unlink');
    await tend.ok('start', 'handover');
    assert.deepEqual(
      [tend.read('private/file'), statSync(tend.path('private')).uid, statSync(tend.path('private/file')).uid],
      ['secret', 0, 0],
    );
  });

  test('a name cannot lead out of a directory', async (t) => {
    const tend = await startTend(t, {
      'outside.service': service('ExecStart=@T@/say escaped'),
      'lib/t@.service': service('Type=oneshot', 'ExecStart=/bin/echo %I'),
    });
    const before = readdirSync(tend.root);
    assert.equal((await tend.run(['start', '../outside'])).exitCode, 5);
    await tend.ok('mask', '../../masked');
    await tend.ok('start', 't@../../x');
    assert.deepEqual(
      [readdirSync(tend.root), readdirSync(tend.etc), readdirSync(tend.path('state/logs'))],
      [before, ['..-..-masked.service'], ['t@..-..-x.service.log']],
    );
  });

  test('control characters reach no terminal, and forge no line', async (t) => {
    const tend = await startTend(
      t,
      {
        evil: `#!/bin/bash\nprintf 'x\\033]0;title\\007\\rtend: forged\\n\\2332J\\302\\2332J\\n'\nexec -a $'\\033[2J' @T@/act $'notify:STATUS=\\033[2Jup,READY=1' hang\n`,
        'lib/a.service': `[Unit]\nDescription=\x1b[2J\x9b2Jevil\n${service('Type=notify', 'ExecStart=@T@/evil "\\e[2J\\nSecond=line"', 'Bad\x1b\x9bKey=1')}`,
      },
      { args: ['a'] },
    );
    await tend.ok('set-environment', 'A=\x1b[2J\x9b2J');
    const lines = [
      'show-environment',
      'show-environment -o json',
      'list-units -o json',
      'verify --json a',
      'status a',
      'show a',
      'list-units',
      'logs a',
      'logs a -o json',
      'cat a',
      'why a',
      'verify a',
      'status \x1b[2J',
      '\x1b[2J',
    ];
    for (const line of lines) {
      const { all } = await tend.run(line.split(' '), { all: true });
      assert.doesNotMatch(all.replaceAll('\n', ''), /\p{Cc}/u, line);
      assert.doesNotMatch(all, /^(tend: forged|Second=line)/m, line);
    }
    await tend.shows(/forged/);
    assert.doesNotMatch(tend.console.replaceAll('\n', ''), /\p{Cc}/u);
  });
});
