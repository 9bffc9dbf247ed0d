// The duties of PID 1, and the ways in which it ends.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { RTMIN } from '../../src/system/signals.ts';
import { DISABLE_ALL, spawnContainer, startContainer, writeUnits } from '../support/container.js';
import { needs } from '../support/needs.js';
import { service } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const root = needs('root');
const withUnits = (files) => ({ setUp: `${DISABLE_ALL}\n${writeUnits(files)}` });
const said = ({ console }) => [...console.matchAll(/^\S+ \| (.*)$/gm)].map(([, text]) => text);
const stubborn = service('ExecStart=/bin/sh -c \'trap "" TERM; echo deaf; exec sleep 999\'', 'TimeoutStopSec=infinity');
const polite = service('ExecStart=/bin/sleep 999', 'ExecStop=/bin/echo stopped in order');

describe('as PID 1', { concurrency: 2 }, () => {
  for (const signal of ['SIGTERM', 'SIGINT', RTMIN + 3]) {
    test(`signal ${signal} stops units in reverse order, and cancels queued starts`, root, async (t) => {
      const container = spawnContainer(
        t,
        ['late'],
        withUnits({
          'db.service': service('ExecStart=/bin/sleep 999', 'ExecStop=/bin/echo db stops'),
          'web.service': `[Unit]\nRequires=db.service\nAfter=db.service\n${service('ExecStart=/bin/sleep 999', "ExecStop=/bin/sh -c 'sleep 0.2; echo web stops'")}`,
          'slow.service': `[Unit]\nWants=web.service\nAfter=web.service\n${service('Type=notify', "ExecStart=/bin/sh -c 'echo slow; exec sleep 999'")}`,
          'late.service': `[Unit]\nWants=slow.service\nAfter=slow.service\n${service('ExecStart=/bin/echo too late')}`,
        }),
      );
      await eventually(() => said(container).includes('slow'));
      assert.equal(await container.stop(signal), 0);
      assert.deepEqual(said(container), ['slow', 'web stops', 'db stops']);
    });
  }

  test('it reaps orphans that are none of its own', root, async (t) => {
    const container = await startContainer(t, [], withUnits({}));
    const pids = await container.ok('for i in 1 2 3 4 5; do (sleep 0.1 >/dev/null 2>&1 & echo $!); done');
    await eventually(() =>
      container.ok(
        pids
          .split('\n')
          .map((pid) => `test ! -e /proc/${pid}`)
          .join('\n') + '\necho reaped',
      ),
    );
  });

  test('a second SIGINT forces the end', root, async (t) => {
    const container = await startContainer(t, ['deaf'], withUnits({ 'deaf.service': stubborn }));
    await eventually(() => said(container).includes('deaf'));
    process.kill(container.init.pid, 'SIGINT');
    await eventually(async () => (await container.ok('tend show -P SubState deaf')) === 'stop-sigterm');
    assert.equal(await container.stop('SIGINT'), 0);
    assert.match(container.console, /Killing what has not stopped: .*deaf\.service/);
  });

  test('ShutdownTimeoutSec= forces the end', root, async (t) => {
    const container = await startContainer(
      t,
      ['deaf'],
      withUnits({ 'deaf.service': stubborn, 'tend.conf': 'ShutdownTimeoutSec=200ms' }),
    );
    await eventually(() => said(container).includes('deaf'));
    assert.equal(await container.stop(), 0);
    assert.match(container.console, /Killing what has not stopped: .*deaf\.service/);
  });

  for (const [command, status] of [
    ['exit 0', 0],
    ['exit 42', 42],
    ['kill -KILL $$$$', 137],
  ]) {
    test(`--exit-with ends with ${status} after "${command}"`, root, async (t) => {
      const job = `[Unit]\nWants=db.service\nAfter=db.service\n${service(`ExecStart=/bin/sh -c '${command}'`)}`;
      const container = spawnContainer(
        t,
        ['--exit-with', 'job'],
        withUnits({ 'job.service': job, 'db.service': polite }),
      );
      assert.equal((await container.ended).exitCode, status, container.console);
      assert.deepEqual(said(container), ['stopped in order']);
    });
  }

  const endings = [
    { lines: 'FailureAction=exit', status: 7, inOrder: true },
    { lines: 'FailureAction=exit-force\nFailureActionExitStatus=9', status: 9, inOrder: false },
    { lines: 'FailureAction=reboot\nRebootArgument=recovery', status: 7, inOrder: true, command: 'reboot recovery' },
    { lines: 'FailureAction=poweroff-immediate', status: 7, inOrder: false, command: 'poweroff' },
    { lines: 'SuccessAction=halt\nSuccessActionExitStatus=3', exit: 0, status: 3, inOrder: true, command: 'halt' },
    { lines: 'StartLimitAction=exit\nStartLimitBurst=2', restart: 'on-failure', status: 7, inOrder: true },
  ];
  for (const { lines, exit = 7, restart = 'no', status, inOrder, command } of endings) {
    test(lines.replace('\n', ' '), root, async (t) => {
      const container = spawnContainer(
        t,
        ['job'],
        withUnits({
          'job.service': `[Unit]\nWants=db.service\nAfter=db.service\n${lines}\n${service(`ExecStart=/bin/sh -c 'exit ${exit}'`, `Restart=${restart}`)}`,
          'db.service': polite,
          'tend.conf': ['Reboot', 'Halt', 'Poweroff']
            .map((kind) => `${kind}Command=/bin/echo ran: ${kind.toLowerCase()}`)
            .join('\n'),
        }),
      );
      assert.equal((await container.ended).exitCode, status, container.console);
      assert.deepEqual(said(container), inOrder ? ['stopped in order'] : []);
      assert.equal(/^ran: (.*)$/m.exec(container.console)?.[1], command);
    });
  }

  test("the container's variables reach services only when asked for", root, async (t) => {
    const container = spawnContainer(t, ['--exit-with', 'env'], {
      ...withUnits({
        'env.service': service('PassEnvironment=OWN', "ExecStart=/bin/sh -c 'echo $APP_A,$OWN,$SECRET'"),
        'tend.conf': '[Manager]\nPassEnvironment=APP_*',
      }),
      env: { APP_A: 'a', OWN: 'own', SECRET: 'secret' },
    });
    assert.equal((await container.ended).exitCode, 0);
    assert.deepEqual(said(container), ['a,own,']);
  });

  test('generators make units, and SysV scripts run in the order of their headers', root, async (t) => {
    const script = (name, needed) => `cat > /etc/init.d/${name} <<'END'
#!/bin/sh
### BEGIN INIT INFO
# Provides: ${name}
# Required-Start: ${needed}
# Default-Start: 2 3 4 5
### END INIT INFO
[ ${name} = zz-first ] && sleep 0.2
echo ${name} $1 $SYSTEMCTL_SKIP_REDIRECT
END
chmod +x /etc/init.d/${name}`;
    const generator = `mkdir -p /etc/systemd/system-generators; cat > /etc/systemd/system-generators/made <<'END'
#!/bin/sh
printf '[Service]\\nType=oneshot\\nExecStart=/bin/echo generated\\n' > "$1/made.service"
END
chmod +x /etc/systemd/system-generators/made`;
    const setUp = [
      DISABLE_ALL,
      script('zz-first', '$local_fs'),
      script('aa-second', 'zz-first'),
      generator,
      'tend enable zz-first aa-second',
    ].join('\n');
    const container = await startContainer(t, [], { setUp });
    assert.equal(await container.ok('tend start made; tend is-enabled made aa-second'), 'generated\nenabled');
    assert.equal(await container.stop(), 0);
    assert.deepEqual(
      said(container).map((line) => line.replace(/ (1|true|yes)$/, '')),
      ['zz-first start', 'aa-second start', 'generated', 'aa-second stop', 'zz-first stop'],
    );
  });
});
