import assert from 'node:assert/strict';
import { test } from 'node:test';
import { service, startTend } from '../support/tend.js';

const files = {
  'lib/crash.service': `${service('ExecStart=/bin/false', 'Restart=always', 'RestartSec=0')}[Unit]\nStartLimitBurst=5\nStartLimitIntervalSec=1h\n`,
  'lib/slow.service': service('ExecStart=/bin/false', 'Restart=on-failure', 'RestartSec=1h'),
  'lib/web.service': `[Unit]\nWants=api.service\nAfter=api.service\nAfter=other.service\n${service('ExecStart=@T@/act hang')}`,
  'lib/api.service': `[Unit]\nRequires=db.service\n${service('ExecStart=@T@/act hang')}`,
  'lib/db.service': `[Unit]\nBefore=api.service\n${service('Type=notify', 'ExecStart=@T@/act hang', 'TimeoutStartSec=1h')}`,
  'lib/needy.service': `[Unit]\nRequires=broken.service\nAfter=broken.service\n${service('ExecStart=/bin/true')}`,
  'lib/broken.service': service('ExecStartPre=/bin/false', 'ExecStart=/bin/true'),
  'lib/picky.service': `[Unit]\nConditionPathExists=/absent\n${service('ExecStart=/bin/true')}`,
  'lib/idle.service': service('ExecStart=/bin/true'),
};

test('why', async (t) => {
  const tend = await startTend(t, files);
  const why = async (unit) => (await tend.ok('why', unit)).replaceAll(`${tend.lib}/`, '');

  await t.test('counts the crashes, and names the limit that gave up', async () => {
    await tend.run(['start', 'crash']);
    await tend.reaches('crash', 'failed');
    const text = await why('crash');
    assert.match(text, /^crash\.service has been failed \(exit-code\) for /);
    assert.match(text, /exited with status 1 \(crash\.service:2\) 5 times in .*Restart=always .*\(crash\.service:3\)/);
    assert.match(text, /StartLimitBurst=5 gave up.*\(crash\.service:6\)/);
    assert.match(
      text,
      /In (1h|59min.*) StartLimitIntervalSec=1h \(crash\.service:7\) runs out, and it may be started again/,
    );
  });

  await t.test('says when the restart comes', async () => {
    await tend.run(['start', 'slow']);
    await tend.reaches('slow', 'auto-restart');
    assert.match(
      await why('slow'),
      /In (1h|59min.*) RestartSec=1h \(slow\.service:4\) runs out, and it is restarted\./,
    );
  });

  await t.test('follows a chain of queued jobs to the unit that has not sent READY=1', async () => {
    await tend.ok('start', '--no-block', 'web');
    await tend.reaches('db', 'start');
    const text = await why('web');
    assert.match(text, /waits for the start of api\.service, because of After=api\.service \(web\.service:3\)/);
    assert.match(text, /waits for the start of db\.service, because of Before=api\.service \(db\.service:2\)/);
    assert.match(text, /has not sent READY=1, which Type=notify \(db\.service:4\) waits for/);
    assert.match(text, /TimeoutStartSec=1h \(db\.service:6\) runs out, and it becomes deactivating \(stop-sigterm\)/);
  });

  await t.test('follows a failed requirement, even after the daemon has been replaced', async () => {
    await tend.run(['start', 'needy']);
    await tend.killDaemon();
    const text = await why('needy');
    assert.match(text, /requires broken\.service, which did not start \(needy\.service:2\)/);
    assert.match(text, /ExecStartPre= exited with status 1 \(broken\.service:2\).*Restart=no \(default\) does not/);
  });

  await t.test('names a condition that did not hold', async () => {
    await tend.ok('start', 'picky');
    assert.match(await why('picky'), /ConditionPathExists=\/absent did not hold \(picky\.service:2\).*skips the start/);
  });

  await t.test('tells a unit that never ran from one that does not exist', async () => {
    assert.match(await why('idle'), /Nothing has asked for it to start/);
    assert.equal((await tend.run(['why', 'absent'])).exitCode, 4);
  });
});
