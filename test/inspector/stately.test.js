/* global window */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { createWebSocketReceiver } from '@statelyai/inspect';
import { build } from 'esbuild';
import { createMachine } from 'xstate';
import { packageDirectory } from '../../src/system/installation.ts';
import { openPage } from '../support/browser.js';
import { channelAddress, startInspector } from '../support/inspector.js';
import { needs } from '../support/needs.js';
import { service, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const files = {
  'lib/web.service': `[Unit]\nDescription=hush-description\nStartLimitIntervalSec=0\n${service(
    ...['Environment=KEY=hush-value', `ExecStart=/bin/sh -c 'echo hush-output; exec sleep 600' hush-argument`],
  )}`,
  'lib/late.service': service(
    ...['Type=notify', 'NotifyAccess=all', 'Environment=KEY=hush-value'],
    `ExecStart=/bin/sh -c '${packageDirectory}/bin/tend notify --ready --status=hush-status; exec sleep 600'`,
  ),
};

function receive(address) {
  const events = [];
  createWebSocketReceiver({ server: channelAddress(address, 'stream') }).subscribe((event) => events.push(event));
  return events;
}

const find = (events, type, id, holds = () => true) =>
  eventually(() => events.find((event) => event.type === `@xstate.${type}` && event.sessionId === id && holds(event)));
const isRunning = ({ snapshot }) => snapshot.value.lifecycle.active === 'running';

test("the library's receiver gets every chart, even if it comes after more than 200 events", async (t) => {
  const tend = await startTend(t, files, { args: ['web.service'], env: { INHERITED: 'hush-inherited' } });
  const address = await startInspector(t, tend, '--stately');
  const early = receive(address);
  await find(early, 'actor', 'web.service');
  await eventually(
    async () => (await tend.ok('restart', 'web'), early.filter(({ type }) => type === '@xstate.event').length > 200),
  );

  const late = receive(address);
  const [manager, web] = [await find(late, 'actor', 'manager'), await find(late, 'actor', 'web.service')];
  assert.deepEqual(
    [manager.parentId, web.parentId, web.rootId, web.name],
    [undefined, 'manager', 'manager', 'web.service'],
  );
  for (const { definition, snapshot } of [manager, web])
    assert.deepEqual(createMachine(JSON.parse(definition)).resolveState(snapshot).value, snapshot.value);
  assert.ok(isRunning(web));
  assert.equal(web.snapshot.context.main.pid, await tend.pid('web'));

  await tend.ok('start', 'late');
  const born = await find(late, 'actor', 'late.service');
  assert.equal(
    late.find(({ sessionId }) => sessionId === 'late.service'),
    born,
  );
  assert.equal((await find(late, 'event', 'late.service', ({ event }) => event.type === 'start')).sourceId, 'manager');
  assert.equal((await find(late, 'snapshot', 'late.service', isRunning)).event.type, 'notified');

  await t.test("the stream goes on with the daemon's successor, and introduces no actor twice", async () => {
    await tend.killDaemon();
    await tend.ok('restart', 'web');
    const pid = await tend.pid('web');
    await find(late, 'snapshot', 'web.service', ({ snapshot }) => snapshot.context.main?.pid === pid);
    assert.equal(late.filter(({ type, name }) => type === '@xstate.actor' && name === 'web.service').length, 1);
  });

  await t.test('no environment value, argument, output or path is in it', () => {
    assert.equal(JSON.stringify([early, late]).match(/.{80}(hush|sleep|\/tmp|\/bin).{20}/)?.[0], undefined);
  });
});

test('the bridge waits for the handshake of the page in its frame', needs('chromium'), async (t) => {
  const contents = `import { createBrowserReceiver } from '@statelyai/inspect';
    window.raw = [];
    window.received = [];
    addEventListener('message', ({ data }) => raw.push(data));
    window.connect = () => void createBrowserReceiver().subscribe((event) => received.push(event));`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: packageDirectory },
    bundle: true,
    write: false,
  });
  const referrers = [];
  const standIn = createServer(({ url, headers }, response) => {
    referrers.push(headers.referer);
    response.setHeader('content-type', url === '/' ? 'text/html' : 'text/javascript');
    response.end(
      url === '/' ? '<script src="receiver.js" referrerpolicy="no-referrer"></script>' : outputFiles[0].text,
    );
  });
  await once(standIn.listen(0, '127.0.0.1'), 'listening');
  t.after(() => standIn.close().closeAllConnections());

  const tend = await startTend(t, files, { args: ['web.service', 'late.service'] });
  const url = `http://127.0.0.1:${standIn.address().port}/`;
  const [address, page] = await Promise.all([startInspector(t, tend, '--stately-url', url, 'web*'), openPage(t)]);
  let streams = 0;
  page.on('websocket', () => streams++);
  await page.goto(address);
  const frame = page.frame({ url });
  await page.evaluate(async () => {
    window.postMessage({ type: '@statelyai.connected' }, '*');
    await new Promise((resolve) => window.addEventListener('message', resolve));
  });
  assert.deepEqual([streams, await frame.evaluate(() => window.raw)], [0, []]);

  const actors = () =>
    frame.evaluate(() => window.received.flatMap(({ definition, name }) => (definition ? name : [])));
  for (const visit of [1, 2]) {
    await frame.evaluate(() => window.connect());
    await eventually(async () => (await actors()).length > 1);
    assert.deepEqual([await actors(), streams], [['manager', 'web.service'], visit]);
    await frame.goto(url);
  }
  assert.ok(referrers.every((referrer) => !referrer?.includes(new URL(address).pathname)));
  assert.deepEqual(page.problems, []);
});
