import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from '../../src/simulation/simulate.ts';
import { service, setUp } from '../support/tend.js';
import { unitFrom } from '../support/units.js';

const run = (lines, ...words) =>
  simulate(unitFrom('web.service', service('ExecStart=/web', ...lines)), words).join('\n');

test('what if it hangs on stop', async (t) => {
  const tend = setUp(t, { 'web.service': service('ExecStart=/web', 'ExecStop=/drain', 'TimeoutStopSec=20') });
  assert.deepEqual((await tend.ok('simulate', 'web.service', 'hang:stop', 'stop')).split('\n'), [
    '0:00:00.000  A start was requested. Now activating (start).',
    '0:00:00.000  ExecStart= began (web.service:2). Now active (running).',
    '0:00:00.000  A stop was requested. Now deactivating (stop).',
    '0:00:20.000  TimeoutStopSec=20s ran out (web.service:4); SIGTERM was sent. Now deactivating (stop-sigterm).',
    '0:00:40.000  TimeoutStopSec=20s ran out (web.service:4); SIGKILL was sent. Now deactivating (stop-sigkill).',
    '0:00:40.010  ExecStop= was killed by SIGKILL (web.service:3). Now failed (timeout).',
    '',
    'After 40s and 1 start, web.service is failed (timeout).',
  ]);
});

test('what if it crashes every 3 s for a day', () => {
  const output = run(['Restart=always'], 'every:3s:crash', 'wait:1d');
  assert.ok(output.split('\n').length < 15, output);
  assert.match(output, /Those 4 lines come 28798 more times, every 3s, until 23:59:57\.100\./);
  assert.match(output, /After 1d and 28800 starts/);
});

test('faster crashes run into the start limit', () => {
  const output = run(['Restart=always'], 'every:1s:exit:1', 'wait:1d');
  assert.match(output, /0:00:05\.100 .*StartLimitBurst=5 \(default\) gave up.*\n\nAfter 1d and 5 starts/);
});

test('leaping over a cycle gives the timeline that playing every round does', () => {
  const lines = ['Type=notify', 'Restart=always', 'RestartSec=1', 'RestartSteps=3', 'RestartMaxDelaySec=8'];
  const scenario = ['every:7s:crash', 'every:5s:hang'];
  const settings = [...lines, 'WatchdogSec=1'];
  assert.equal(run(settings, ...scenario, 'wait:10min'), run(settings, ...scenario, ...Array(600).fill('wait:1s')));
});

test('a service that answers keeps its watchdog content until it hangs', () => {
  assert.match(run(['WatchdogSec=10'], 'wait:1h', 'hang'), /\n1:00:10\.000 +WatchdogSec=10s ran out/);
  assert.doesNotMatch(run(['WatchdogSec=10'], 'wait:1d'), /Watchdog/);
});

test('every type starts, reloads and stops cleanly', () => {
  for (const type of [
    'simple',
    'exec',
    'idle',
    'notify',
    'notify-reload',
    'forking\nPIDFile=/p',
    'forking\nGuessMainPID=no',
  ]) {
    const output = run([`Type=${type}`, 'ExecStartPost=/post', 'ExecReload=/reload'], 'reload', 'stop');
    assert.match(output, /Now reloading[^]*Now active \(running\)[^]*is inactive \(dead\)\.$/, type);
  }
});

test("an ssm hook's retries and a hung service's probes are simulated too", () => {
  const hooked = unitFrom('web.service', '[start]\nExec=/web\n[start_pre]\nExec=/prepare\n');
  assert.match(
    simulate(hooked, ['fail:start-pre', 'wait:1w']).join('\n'),
    /more times, every 30s[^]*After 1w and 1 start/,
  );
  assert.match(run(['[X-Tend]', 'LivenessProbe=tcp://web:80'], 'wait:1d', 'hang'), /is failed \(watchdog\)/);
});

test('a wait that nothing limits is pointed out', () => {
  assert.match(run(['Type=notify', 'TimeoutStartSec=infinity'], 'hang:start'), /not sent READY=1.*\nNo timeout limits/);
});

test('a scenario without end is cut short, and says so', () => {
  assert.match(run(['Restart=always', '[Unit]', 'StartLimitBurst=0'], 'fail:start', 'wait:100y'), /was cut short/);
});

test('a mistake gets the way out', async (t) => {
  const tend = setUp(t, { 'web.service': service('ExecStart=/web'), 'bad.service': service('Type=simple') });
  const mistakes = {
    'web.service wiat:1s': /did you mean wait:TIME/,
    'web.service exit:300': /from 0 to 255/,
    'web.service hang:never': /the steps are .*start-pre/,
    'web.service every:0:crash': /above 0/,
    './absent.service stop': /no such file/,
    'bad.service stop': /no ExecStart=/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    const { exitCode, stderr } = await tend.run(['simulate', ...line.split(' ')]);
    assert.equal(exitCode, 1);
    assert.match(stderr, message);
  }
});
