import assert from 'node:assert/strict';
import { test } from 'node:test';
import { VirtualSystem } from '../../support/virtual.js';

const killedBy = (status) => ({ code: 'killed', status });
const ready = { announce: 'ready' };

const endings = {
  clean: (system) => system.notify(ready).end('main', 0),
  'clean-signal': (system) => system.notify(ready).end('main', killedBy(15)),
  status: (system) => system.notify(ready).end('main', 1),
  signal: (system) => system.notify(ready).end('main', killedBy(9)),
  timeout: (system) => system.wait(2000).end('main', killedBy(15)),
  watchdog: (system) => system.notify(ready).wait(1000).end('main', killedBy(6)),
};

/** The table in systemd.service(5). */
const manual = {
  no: [],
  always: Object.keys(endings),
  'on-success': ['clean', 'clean-signal'],
  'on-failure': ['status', 'signal', 'timeout', 'watchdog'],
  'on-abnormal': ['signal', 'timeout', 'watchdog'],
  'on-abort': ['signal'],
  'on-watchdog': ['watchdog'],
};

function restartedAfter(settings) {
  return Object.keys(endings).filter((ending) => {
    const system = new VirtualSystem({ a: `Type=notify TimeoutStartSec=2 WatchdogSec=1 ${settings}` }).ask('start');
    return endings[ending](system).state().startsWith('auto-restart');
  });
}

for (const [policy, expected] of Object.entries(manual)) {
  test(`Restart=${policy} restarts as the manual's table says`, () =>
    assert.deepEqual(restartedAfter(`Restart=${policy}`), expected));
}

test('the lists of exit statuses overrule the table', () => {
  assert.deepEqual(restartedAfter('Restart=no RestartForceExitStatus=1'), ['status']);
  assert.deepEqual(restartedAfter('Restart=on-abort RestartPreventExitStatus=SIGKILL'), []);
  assert.deepEqual(restartedAfter('Restart=on-success SuccessExitStatus=1'), ['clean', 'clean-signal', 'status']);
});
