/* global DOMParser */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createMachine } from 'xstate';
import { openPage } from '../support/browser.js';
import { needs } from '../support/needs.js';
import { service, setUp, startTend } from '../support/tend.js';

const statesIn = (json) => {
  const keysOf = (node) => [node.key, ...Object.values(node.states).flatMap(keysOf)];
  return keysOf(createMachine(JSON.parse(json)).root);
};

test('a chart has only the states that the settings can reach', async (t) => {
  const tend = setUp(t, {
    'lib/plain.service': service('ExecStart=/bin/sleep 9'),
    'rich.service': service(
      ...['Type=notify', 'ExecStartPre=/bin/true', 'ExecStart=/bin/sleep 9', 'ExecReload=/bin/true'],
      ...['WatchdogSec=7', 'Restart=on-failure'],
    ),
  });
  const plain = statesIn(await tend.ok('chart', '--format', 'json', 'plain'));
  const rich = statesIn(await tend.ok('chart', '--format', 'json', './rich.service'));
  for (const state of ['dead', 'running', 'stopSigterm'])
    assert.ok(plain.includes(state) && rich.includes(state), state);
  for (const state of ['startPre', 'awaitingReady', 'reload', 'armed', 'stopWatchdog', 'autoRestart'])
    assert.deepEqual([plain.includes(state), rich.includes(state)], [false, true], state);
  for (const state of ['awaitingDaemon', 'exited', 'stopPost']) assert.ok(![...plain, ...rich].includes(state), state);
});

test('a chart has the real commands and durations, and no timer that is infinite', async (t) => {
  const tend = setUp(t, {
    'lib/web@.service': service(
      ...['ExecStart=/bin/echo %i', 'ExecStop=/bin/echo bye', 'TimeoutStopSec=infinity'],
      ...['Restart=always', 'RestartSec=3', 'RestartSteps=2', 'RestartMaxDelaySec=2min'],
    ),
  });
  const text = await tend.ok('chart', '--format=mermaid', 'web@blue');
  for (const part of ['ExecStart=/bin/echo blue', 'ExecStop=/bin/echo bye', 'after 3s to 2min (restartDelay)'])
    assert.ok(text.includes(part), part);
  assert.doesNotMatch(text, /timeoutStop/);
});

test("a unit is drawn as the daemon runs it, even if it is not on the caller's path", async (t) => {
  const files = { 'solo/job.service': service('ExecStart=/bin/sleep 77') };
  const tend = await startTend(t, files, { args: ['./solo/job.service'] });
  assert.match(await tend.ok('chart', 'job'), /^<svg.*ExecStart=\/bin\/sleep 77/s);
  assert.deepEqual(statesIn(await tend.ok('chart', '--format=json', 'default.target')), ['target', 'dead', 'active']);
});

test('what cannot be drawn is said in one line', async (t) => {
  const tend = setUp(t, { 'bad.service': service('ExecStart=bin/web') });
  const refusals = { nothing: /not found/, './no.service': /no such file/, './bad.service': /bad\.service:2:/ };
  for (const [word, message] of Object.entries(refusals)) {
    const { exitCode, stdout, stderr } = await tend.run(['chart', word]);
    assert.deepEqual([exitCode, stdout, stderr.split('\n').length], [1, '', 1]);
    assert.match(stderr, message);
  }
});

test('names, descriptions and commands stay text', needs('chromium'), async (t) => {
  const description = '</text><script>alert(1)</script>&lt;"}';
  const name = 'a--b:c\\x3c.service';
  const command = `ExecStart=/bin/echo '<img/src=x>\\n}-->[*];%%%%{init:{}}%%%%\\x01\\xff**b**' direction LR`;
  const tend = setUp(t, { [`lib/${name}`]: `[Unit]\nDescription=${description}\n${service(command)}` });

  const page = await openPage(t);
  const parsed = await page.evaluate(
    (svg) => {
      const picture = new DOMParser().parseFromString(svg, 'image/svg+xml');
      const texts = [...picture.querySelectorAll('text')].map(({ textContent }) => textContent);
      return { texts, strangers: picture.querySelectorAll('script, img, parsererror').length };
    },
    await tend.ok('chart', name),
  );
  assert.equal(parsed.strangers, 0);
  assert.deepEqual(parsed.texts.slice(0, 2), [name, description]);
  assert.ok(parsed.texts.some((text) => text.includes('<img/src=x>')));

  const mermaid = await tend.ok('chart', '--format=mermaid', name);
  const label = String.raw`(?:[\w .,()/=→-]|#\d+;|<br>)+`;
  const statement = `state "${label}" as \\w+( \\{)?|\\}|\\[\\*\\] --> \\w+|(\\w+ --> )?\\w+ : ${label}`;
  for (const line of mermaid.split('\n').slice(1)) assert.match(line, new RegExp(`^ *(${statement})$`));
  assert.doesNotMatch(mermaid, /direction LR/);
  assert.ok(mermaid.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)).includes(description));
});
