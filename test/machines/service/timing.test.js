import assert from 'node:assert/strict';
import { test } from 'node:test';
import { VirtualSystem } from '../../support/virtual.js';

const DAY = 86_400_000;
const started = (settings) => new VirtualSystem({ a: settings }).ask('start');

test('TimeoutStartSec= ends a start at its very millisecond', () => {
  const system = started('Type=notify TimeoutStartSec=7 TimeoutStopSec=50');
  assert.equal(system.wait(6999).state(), 'start success');
  assert.equal(system.wait(1).state(), 'stop-sigterm timeout');
});

test('each command of a start has the whole of TimeoutStartSec=', () => {
  const system = started('ExecStartPre=/one ExecStartPre=/two TimeoutStartSec=10');
  system.wait(9000).end('control', 0).wait(DAY);
  assert.equal(system.timesOf('signal 15')[0], 19_000);
});

for (const [mode, signal] of Object.entries({ terminate: 15, abort: 6, kill: 9 })) {
  test(`a timeout under the failure mode ${mode} sends signal ${signal}`, () => {
    const starting = started(`Type=notify TimeoutStartSec=2 TimeoutStartFailureMode=${mode}`).wait(2000);
    assert.equal(starting.log.at(-1), `2000 a signal ${signal}`);
    const stopping = started(`ExecStop=/stop TimeoutStopSec=3 TimeoutStopFailureMode=${mode}`).ask('stop').wait(3000);
    assert.equal(stopping.log.at(-1), `3000 a signal ${signal}`);
  });
}

test('a stop that nothing heeds gives each stage TimeoutStopSec=, and then ends', () => {
  const system = started('ExecStop=/stop ExecStopPost=/tidy TimeoutStartSec=1 TimeoutStopSec=5').ask('stop');
  assert.equal(system.wait(29_999).state(), 'final-sigkill timeout');
  assert.equal(system.wait(1).state(), 'failed timeout');
  assert.deepEqual(system.log.slice(1), [
    '0 a runs stop',
    '5000 a signal 15',
    '10000 a signal 9',
    '15000 a runs stopPost',
    '20000 a signal 15',
    '25000 a signal 9',
  ]);
});

test('a timeout of infinity never fires, and one of two months fires on time', () => {
  const endless = started('Type=notify TimeoutStartSec=infinity').wait(1000 * DAY);
  assert.equal(endless.state(), 'start success');
  assert.equal(
    started('RuntimeMaxSec=60d')
      .wait(61 * DAY)
      .timesOf('signal 15')[0],
    60 * DAY,
  );
});

test('EXTEND_TIMEOUT_USEC= moves a deadline later, and never sooner', () => {
  const system = started('Type=notify TimeoutStartSec=10').notify({ extendTimeout: 1000 });
  system.wait(9000).notify({ extendTimeout: 5000 }).wait(DAY);
  assert.equal(system.timesOf('signal 15')[0], 14_000);
});

test('a reload that hangs is killed after TimeoutStartSec=, and the service goes on', () => {
  const system = started('ExecReload=/reload TimeoutStartSec=4').wait(1000).ask('reload').wait(DAY);
  assert.deepEqual(system.timesOf('signal 9'), [5000]);
  assert.equal(system.state(), 'running success');
});

test('RuntimeMaxSec= counts from the end of the start, through reloads', () => {
  const system = started('Type=notify ExecReload=/reload RuntimeMaxSec=20').wait(3000).notify({ announce: 'ready' });
  system.wait(5000).ask('reload').end('control', 0).wait(DAY);
  assert.equal(system.timesOf('signal 15')[0], 23_000);
});

test('the watchdog counts from readiness and from each ping, and TimeoutAbortSec= follows it', () => {
  const system = started('Type=notify WatchdogSec=3 TimeoutAbortSec=7').wait(10_000).notify({ announce: 'ready' });
  for (let count = 0; count < 5; count++) system.wait(2999).notify({ watchdog: 'ping' });
  system.wait(10_000);
  assert.deepEqual(system.log.slice(1), ['27995 a signal 6', '34995 a signal 9']);
  assert.equal(system.state(), 'stop-sigkill watchdog');
});

test('WATCHDOG_USEC= replaces the interval for one run, and 0 turns the watchdog off', () => {
  const system = started('WatchdogSec=3 Restart=always RestartSec=1').notify({ watchdogInterval: 8000 });
  system.wait(8000).end('main', 1).wait(4000);
  assert.deepEqual(system.timesOf('signal 6'), [8000, 12_000]);
  assert.equal(started('WatchdogSec=3').notify({ watchdogInterval: 0 }).wait(DAY).state(), 'running success');
});

test('RestartSteps= grows the delay to RestartMaxDelaySec=, and a manual start begins again', () => {
  const system = started('Restart=always RestartSec=1 RestartSteps=3 RestartMaxDelaySec=8 StartLimitIntervalSec=0');
  const delay = () => {
    const crashed = system.clock.now();
    system.end('main', 1).wait(60_000);
    return Math.round(system.timesOf('runs start').at(-1) - crashed);
  };
  assert.deepEqual(Array.from({ length: 5 }, delay), [1000, 2000, 4000, 8000, 8000]);
  system.ask('stop').end('main', 0).ask('start');
  assert.equal(delay(), 1000);
});

test('a stop during RestartSec= calls the restart off', () => {
  const system = started('Restart=always RestartSec=5').end('main', 1).wait(4999).ask('stop').wait(DAY);
  assert.deepEqual(system.log, ['0 a runs start']);
});

test("the rate limit's window opens with the first start, and later starts do not move it", () => {
  const system = started('StartLimitBurst=3 StartLimitIntervalSec=10').end('main', 0);
  for (const pause of [4000, 4000, 1999, 1]) system.wait(pause).ask('start').end('main', 0);
  assert.deepEqual(system.timesOf('runs start'), [0, 4000, 8000, 10_000]);
});

test('crashes within the rate limit are restarted for ever, and faster ones five times', () => {
  const startsWith = (lifetime) => {
    const system = started('Restart=always RestartSec=100ms');
    for (let count = 0; count < 50; count++) system.wait(lifetime).end('main', 1).wait(100);
    return system.timesOf('runs start').length;
  };
  assert.equal(startsWith(1901), 51);
  assert.equal(startsWith(1899), 5);
});

test('Type=idle waits for other jobs, but for no more than five seconds', () => {
  const system = new VirtualSystem({ a: 'Type=idle', b: 'Type=notify' }).ask('start', 'b').ask('start').wait(60_000);
  assert.deepEqual(system.timesOf('a signal 18'), [5000]);
});
