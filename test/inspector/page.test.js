/* global document, window, MutationObserver */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openPage } from '../support/browser.js';
import { startInspector } from '../support/inspector.js';
import { needs } from '../support/needs.js';
import { service, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const RUNNING = 'lifecycle.active.running';
const WAITING = 'lifecycle.autoRestart.waiting';
const lit = (page, path) => page.locator(`.lit[data-state="${path}"]`).waitFor();
const says = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

test('a killed service is seen to pass through auto-restart and back to running', needs('chromium'), async (t) => {
  const web = service(`ExecStart=/bin/sh -c 'echo listening; exec sleep 600'`, 'Restart=always', 'RestartSec=6');
  const files = {
    'lib/web.service': `[Unit]\nRequires=db.service\nStartLimitIntervalSec=1h\n${web}`,
    'lib/db.service': service('ExecStart=/bin/sleep 600'),
  };
  const tend = await startTend(t, files, { args: ['web.service'] });
  const [address, page] = await Promise.all([startInspector(t, tend), openPage(t)]);
  const requested = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.goto(address);
  await lit(page, 'lifecycle.up.running');
  await page.locator('.row', { hasText: 'needs db.service' }).click();
  await lit(page, RUNNING);
  await says(page, '.log .stdout', 'listening');
  await says(page, '[data-relation=Requires] .active', 'db.service');
  await says(page, '.budget', '4 of 5 starts left');

  await page.evaluate(() => {
    window.seen = [];
    const note = () => window.seen.push(document.querySelector('.lit:not(.container)').dataset.state);
    new MutationObserver(note).observe(document.querySelector('svg'), { subtree: true, attributeFilter: ['class'] });
  });
  process.kill(await tend.pid('web'), 'SIGKILL');
  await lit(page, WAITING);
  const left = () => page.locator('[data-timer=restartDelay] progress').evaluate(({ value }) => value);
  const first = await left();
  await eventually(async () => (await left()) < first);
  await lit(page, RUNNING);
  const seen = await page.evaluate(() => window.seen);
  assert.ok(seen.includes(WAITING) && seen.at(-1) === RUNNING, seen.join());
  await says(page, '.budget', '3 of 5 starts left');

  await t.test('an entry of the history shows the chart at that moment', async () => {
    await page.locator('.history button', { hasText: 'SIGKILL' }).click();
    await lit(page, WAITING);
    assert.equal(await page.locator(`.lit[data-state="${RUNNING}"]`).count(), 0);
    await page.getByRole('button', { name: 'Back to now' }).click();
    await lit(page, RUNNING);
  });

  await t.test("the page follows the daemon's successor", async () => {
    await tend.killDaemon();
    await tend.ok('stop', 'web');
    await lit(page, 'lifecycle.inactive.dead');
    await says(page, '.row.inactive', 'web.service');
  });

  await t.test('the page waits while there is no daemon at all', async () => {
    await tend.stopDaemon();
    await says(page, '.link', 'waiting for the daemon');
    await tend.startDaemon(['web.service']);
    await lit(page, RUNNING);
    await says(page, '.link', 'live');
  });

  assert.deepEqual([...page.problems, ...requested.filter((url) => !url.startsWith(address))], []);
});

test(
  'names, descriptions and log lines stay text, and a cut connection is made again',
  needs('chromium'),
  async (t) => {
    const [name, markup] = ['a\\x3cb:c.service', '<img/src=x/onerror=alert(1)></svg><script>x</script>'];
    const unit = service(`ExecStart=/bin/echo ${markup}`, 'RemainAfterExit=yes');
    const tend = await startTend(t, { [`lib/${name}`]: `[Unit]\nDescription=${markup}\n${unit}` }, { args: [name] });
    const [address, page] = await Promise.all([startInspector(t, tend, name), openPage(t)]);
    await page.addInitScript(() => {
      window.sockets = [];
      window.WebSocket = class extends WebSocket {
        constructor(url) {
          window.sockets.push(super(url));
        }
      };
    });
    await page.goto(address);
    for (const selector of ['.row', '.heading p', '.log .stdout', 'svg text']) await says(page, selector, markup);
    for (const selector of ['.row', 'h1', 'svg .title']) await says(page, selector, name);
    assert.equal(await page.locator('body img, body script').count(), 0);

    await page.evaluate(() => window.sockets.forEach((socket) => socket.close()));
    await says(page, '.link', 'reconnecting');
    await tend.ok('stop', name);
    await lit(page, 'lifecycle.inactive.dead');
    assert.deepEqual(page.problems, []);
  },
);

test('1,000 units can be scrolled, filtered and followed', needs('chromium'), async (t) => {
  const names = Array.from({ length: 1000 }, (_, at) => `job@${at + 1}.service`);
  const files = {
    'lib/job@.service': service('Type=oneshot', 'RemainAfterExit=yes', 'ExecStop=/bin/true'),
    'lib/all.target': `[Unit]\nWants=${names.join(' ')}\n`,
  };
  const tend = await startTend(t, files, { args: ['--console=none', 'all.target'] });
  const [address, page] = await Promise.all([startInspector(t, tend, 'all.target'), openPage(t)]);
  await page.goto(address);
  await says(page, 'header', /1,0\d\d units/);
  await says(page, '[data-relation=Wants] button', '988 more');
  assert.ok((await page.locator('.row').count()) < 100);

  await page.locator('.rows').evaluate((rows) => rows.scrollTo(0, rows.scrollHeight));
  await says(page, '.row.active', 'job@1000.service');
  await page.getByLabel('Filter').fill('job@777');
  await page.locator('.row', { hasText: 'job@777' }).click();
  assert.equal(await page.locator('.row').count(), 1);
  await lit(page, 'lifecycle.active.exited');
  await tend.ok('stop', 'job@777');
  await says(page, '.row.inactive', 'job@777');
  assert.deepEqual(page.problems, []);
});
