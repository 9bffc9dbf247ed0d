import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { needs } from '../support/needs.js';
import { freePort } from '../support/network.js';
import { service, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const probed = (lines, ...more) =>
  `${service('ExecStart=@T@/act hang', 'WatchdogSignal=SIGKILL', ...more)}[X-Tend]\nProbeIntervalSec=50ms\n${lines}\n`;

async function serve(t, port, answer) {
  const server = createServer(answer).listen(port, '127.0.0.1');
  t.after(() => (server.close(), server.closeAllConnections()));
  await once(server, 'listening');
  return server.address().port;
}

describe('health', { concurrency: 2 }, () => {
  test('a readiness probe holds dependants back', async (t) => {
    const port = await freePort();
    const tend = await startTend(t, {
      'lib/db.service': probed(`ReadinessProbe=tcp://127.0.0.1:${port}`),
      'lib/web.service': `[Unit]\nRequires=db.service\nAfter=db.service\n${service('ExecStart=@T@/act hang')}`,
    });
    await tend.ok('start', '--no-block', 'web');
    await tend.reaches('db', 'start-post');
    await tend.killDaemon();
    assert.match(await tend.ok('why', 'web'), /db\.service[^]*ReadinessProbe=/);
    assert.equal(await tend.prop('web', 'ActiveState'), 'inactive');
    await serve(t, port, () => undefined);
    await tend.reaches('web', 'running');
  });

  test('a readiness probe that never passes ends at TimeoutStartSec=', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': probed('ReadinessProbe=/bin/false', 'TimeoutStartSec=300ms') });
    assert.equal((await tend.run(['start', 'a'])).exitCode, 1);
    assert.equal(await tend.state('a'), 'failed failed timeout');
  });

  test('only so many HTTP failures in a row count as a missed watchdog', async (t) => {
    const statuses = [200, 500, 500, 302, 500, 500, 500];
    const port = await serve(t, 0, (_request, response) => response.writeHead(statuses.shift() ?? 200).end());
    const tend = await startTend(t, {
      'lib/a.service': probed(
        `LivenessProbe=http://127.0.0.1:${port}/a%20b\nProbeFailureThreshold=3\nProbeTimeoutSec=20s`,
      ),
    });
    await tend.ok('start', 'a');
    await tend.reaches('a', 'failed');
    assert.deepEqual(statuses, []);
    assert.equal(await tend.prop('a', 'Result'), 'watchdog');
    assert.match(await tend.ok('why', 'a'), /LivenessProbe= failed 3 times in a row: it answered with status 500/);
  });

  test('a probe that hangs runs out of time, and Restart=on-watchdog acts', async (t) => {
    const tend = await startTend(t, {
      'lib/a.service': probed(
        'LivenessProbe=@T@/act hang\nProbeTimeoutSec=100ms\nProbeFailureThreshold=2',
        'Restart=on-watchdog',
      ),
    });
    await tend.ok('start', 'a');
    await eventually(async () => Number(await tend.prop('a', 'NRestarts')) >= 1);
    await tend.ok('stop', 'a');
    assert.deepEqual(tend.processes(), []);
  });

  test("a command probe runs as the service's user", needs('root'), async (t) => {
    const probe =
      "LivenessProbe=/bin/sh -c 'id -un >> @T@/trace; test -e @T@/healthy'\nProbeFailureThreshold=1\nProbeTimeoutSec=20s";
    const tend = await startTend(t, {
      healthy: '',
      'lib/a.service': probed(probe, 'User=nobody', 'PermissionsStartOnly=yes'),
    });
    await tend.ok('start', 'a');
    assert.deepEqual([...new Set(await tend.trace(2))], ['nobody']);
    assert.equal(await tend.state('a'), 'active running success');
    rmSync(tend.path('healthy'));
    await tend.reaches('a', 'failed');
  });

  test('--metrics serves health, readiness and figures that promtool accepts', needs('promtool'), async (t) => {
    const files = {
      'lib/busy.service': service(
        "ExecStart=/bin/sh -c 'head -c 200M /dev/zero | cksum; exec @T@/act say:done hang'",
        'Restart=always',
      ),
      'lib/bad\\x2done.service': service('Type=oneshot', 'ExecStart=/bin/false'),
    };
    const tend = await startTend(t, files, { args: ['--metrics', '127.0.0.1:0', 'busy'] });
    const [, origin] = await tend.shows(/Metrics are at (.*)\/metrics/);
    const statuses = () =>
      Promise.all(['/healthz', '/readyz', '/other'].map(async (path) => (await fetch(origin + path)).status));
    assert.deepEqual(await statuses(), [200, 200, 404]);
    await tend.ok('kill', '-s', 'KILL', 'busy');
    await eventually(async () => (await tend.prop('busy', 'NRestarts')) === '1');
    await tend.trace(1);
    await tend.run(['start', 'bad\\x2done']);
    assert.deepEqual(await statuses(), [200, 503, 404]);

    const text = await (await fetch(`${origin}/metrics`)).text();
    await execa('promtool', ['check', 'metrics'], { input: text });
    const figure = (name) =>
      Number(
        text
          .split('\n')
          .find((line) => line.startsWith(name))
          ?.split(' ')
          .at(-1),
      );
    assert.equal(figure('tend_unit_state{unit="bad\\\\x2done.service",state="failed"}'), 1);
    assert.equal(figure('tend_unit_restarts_total{unit="busy.service"}'), 1);
    assert.ok(figure('tend_unit_cpu_seconds_total{unit="busy.service"}') > 0);
    assert.ok(figure('tend_unit_memory_bytes{unit="busy.service"}') > 100_000);
  });
});
