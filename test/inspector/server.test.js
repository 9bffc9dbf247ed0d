import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { request } from 'node:http';
import { test } from 'node:test';
import { attempt } from '../../src/system/errors.ts';
import { openChannel, startInspector } from '../support/inspector.js';
import { service, setUp, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const files = { 'lib/web.service': service('ExecStart=/bin/sleep 600') };

async function ask(address, path, options = {}) {
  const [response] = await once(request(address, { path, agent: false, ...options }).end(), 'response');
  return response.resume();
}

for (const [channel, ...args] of [['units'], ['stream', '--stately']]) {
  test(`tend inspect ${args} admits only its own page and its own user`, async (t) => {
    const tend = await startTend(t, files, { args: ['web.service'] });
    const daemon = await tend.pid();
    const countSockets = () =>
      readdirSync(`/proc/${daemon}/fd`).filter((fd) =>
        attempt(() => readlinkSync(`/proc/${daemon}/fd/${fd}`).startsWith('socket')),
      ).length;
    const address = await startInspector(t, tend, ...args);
    const { pathname: home, port, origin } = new URL(address);

    await t.test('it listens on loopback only', () => {
      const suffix = `:${Number(port).toString(16).toUpperCase().padStart(4, '0')}`;
      const rows = ['tcp', 'tcp6'].flatMap(
        (name) => attempt(() => readFileSync(`/proc/net/${name}`, 'utf8').split('\n')) ?? [],
      );
      const listening = rows
        .map((row) => row.trim().split(/\s+/))
        .filter((row) => row[1]?.endsWith(suffix) && row[3] === '0A');
      assert.deepEqual(
        listening.map((row) => row[1]),
        [`0100007F${suffix}`],
      );
    });

    await t.test('a request needs the token, the Host and the Origin, and may only read', async () => {
      const cases = [
        [200, home],
        [200, `${home}page.js`, { headers: { host: 'localhost:9', origin: 'http://localhost:9' } }],
        ...['/', '/page.js', '//', `/${'A'.repeat(32)}/`, `${home.slice(0, -2)}/`, '/%zz/'].map((path) => [403, path]),
        ...['evil.test', `127.0.0.1.evil.test:${port}`].map((host) => [403, home, { headers: { host } }]),
        ...['http://evil.test', 'http://127.0.0.1:1', 'null'].map((origin) => [403, home, { headers: { origin } }]),
        ...['POST', 'PUT', 'DELETE'].map((method) => [405, home, { method }]),
        [404, `${home}../daemon.cjs`],
      ];
      for (const [status, ...how] of cases)
        assert.equal((await ask(address, ...how)).statusCode, status, JSON.stringify(how));
      const { headers } = await ask(address, home);
      assert.match(headers['content-security-policy'], /^default-src 'none'; script-src 'self';/);
      assert.equal(headers['referrer-policy'], 'no-referrer');
    });

    await t.test('so does a WebSocket', async (t) => {
      await assert.rejects(openChannel(t, address, `/wrong/${channel}`), /403/);
      await assert.rejects(openChannel(t, address, channel, { origin: 'http://evil.test' }), /403/);
      await assert.rejects(openChannel(t, address, channel, { headers: { host: 'evil.test' } }), /403/);
      await assert.rejects(openChannel(t, address, 'other'), /404/);
    });

    await t.test('the daemon is connected only while someone looks, and hears nothing from them', async (t) => {
      const idle = countSockets();
      const socket = await openChannel(t, address, channel, { origin });
      await eventually(() => socket.messages.length > 0);
      assert.equal(countSockets(), idle + 1);
      socket.send(JSON.stringify({ type: 'stop', reason: 'stop', sessionId: 'web.service' }));
      socket.send('x'.repeat(5000));
      await once(socket, 'close');
      await eventually(() => countSockets() === idle);
      assert.equal(await tend.state('web'), 'active running success');
      assert.equal((await ask(address, home)).statusCode, 200);
    });
  });
}

test('a taken port is named, and a bad unit name ends only its own channel', async (t) => {
  const tend = await startTend(t, files);
  const address = await startInspector(t, tend);
  const { port } = new URL(address);
  assert.match((await tend.run(['inspect', '--port', port])).stderr, new RegExp(`:${port}: address already in use`));
  await once(await openChannel(t, address, 'unit?name='), 'close');
  const socket = await openChannel(t, address, 'unit?name=missing.service');
  await eventually(() => socket.messages.length > 0);
  assert.deepEqual(socket.messages[0].facts, ['Unit missing.service not found.']);
});

test('the log of a unit that names its own file is shown', async (t) => {
  const unit = '[start]\nExec=/bin/echo\nArgs=hello\n[logging]\nLogFile=@T@/own.log\n';
  const tend = await startTend(t, { 'lib/a.service': unit }, { args: ['a'] });
  const { messages } = await openChannel(t, await startInspector(t, tend), 'unit?name=a.service');
  const hello = await eventually(() =>
    messages.flatMap(({ lines = [] }) => lines).find(({ text }) => text === 'hello'),
  );
  assert.equal(hello.stream, 'stdout');
});

test('what prevents a start is said at once', async (t) => {
  const tend = setUp(t);
  const refusals = {
    '--': /no daemon is running/,
    '--port=http': /use a number/,
    '--stately-url=data:,': /http or https/,
  };
  for (const [word, message] of Object.entries(refusals)) {
    const { exitCode, stderr } = await tend.run(['inspect', word]);
    assert.equal(exitCode, 1);
    assert.match(stderr, message);
  }
});
