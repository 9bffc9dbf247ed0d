import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { needs } from '../support/needs.js';
import { setUp } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const unit = '-- lib/a.service --\n[Service]\nExecStart=@T@/act hang\n';
const answering = (name, answer) => `=== ${name}\n${unit}-- run --\nctl start a; state a\n-- expect --\n${answer}\n`;
const cases = answering('right', 'a: active running success') + answering('wrong', 'a: failed');

test('tend test shows how a case failed, and --only selects', async (t) => {
  const tend = setUp(t, { 'cases/my.cases': cases });
  const { exitCode, stdout } = await tend.run(['test', 'cases', '--jobs', '1']);
  assert.equal(exitCode, 1);
  assert.match(stdout, /^passed my\/right\nfailed my\/wrong\n- a: failed\n\+ a: active running success\n/);
  assert.match(stdout, /\n1 passed, 1 failed, 0 skipped$/);
  assert.match(await tend.ok('test', 'cases/my.cases', '--only', 'y/r'), /\n1 passed, 0 failed/);
});

test('a file of cases may come from Windows', async (t) => {
  const tend = setUp(t);
  writeFileSync(
    tend.path('my.cases'),
    `\ufeff${answering('right', 'a: active running success')}`.replaceAll('\n', '\r\n'),
  );
  assert.equal(await tend.ok('test', 'my.cases'), 'passed my/right\n1 passed, 0 failed, 0 skipped');
});

test('--record has systemd write the answers', needs('root', '/lib/systemd/systemd'), async (t) => {
  const tend = setUp(t, { 'my.cases': answering('wrong', 'a: failed') });
  await tend.ok('test', '--systemd', '--record', 'my.cases');
  assert.equal(tend.read('my.cases'), answering('wrong', 'a: active running success'));
});

test('an interrupted run leaves nothing behind', async (t) => {
  const tend = setUp(t);
  writeFileSync(
    tend.path('my.cases'),
    `=== endless\n${unit}-- run --\nctl start a; pwd > ${tend.path('where')}; exec sleep 60\n`,
  );
  const running = tend.run(['test', 'my.cases']);
  const directory = await eventually(() => tend.read('where').trim());
  running.kill('SIGTERM');
  assert.equal((await running).exitCode, 130);
  assert.ok(!existsSync(directory));
});

test('a mistake gets the way out', async (t) => {
  const tend = setUp(t, { 'my.cases': cases, 'bad.cases': '=== lazy\n' });
  const mistakes = {
    absent: /no such file/,
    lib: /has no \.cases file/,
    'bad.cases': /bad\.cases:1: .* no "-- run --"/,
    'my.cases --only none': /No case matches/,
    'my.cases --only (': /--only: /,
    'my.cases --jobs 0': /from 1/,
    'my.cases --record': /add --systemd/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    const { exitCode, stderr } = await tend.run(['test', ...line.split(' ')]);
    assert.equal(exitCode, 1);
    assert.match(stderr, message);
  }
});
