import assert from 'node:assert/strict';
import { appendFileSync, existsSync, statSync, utimesSync } from 'node:fs';
import { describe, test } from 'node:test';
import { findElapse } from '../../src/runtime/activators/elapse.ts';
import { service, startTend } from '../support/tend.js';

const job = service('Type=oneshot', 'ExecStart=@T@/say %n');
const HOUR = 3_600_000;

describe('the next elapse', () => {
  const noon = Date.UTC(2030, 0, 1, 12);
  const bases = { now: [noon, 10 * HOUR], boot: 0, startup: 8 * HOUR, started: [noon - HOUR, 9 * HOUR] };
  const daily = { base: 'OnCalendar', expression: '*-*-* 00:00:00 UTC' };
  const rows = [
    ['OnActiveSec= counts from the start of the timer', { base: 'OnActiveSec', span: 3 * HOUR }, {}, 2],
    ['OnStartupSec= counts from the start of the daemon', { base: 'OnStartupSec', span: 3 * HOUR }, {}, 1],
    ['OnBootSec= that has passed is due at once', { base: 'OnBootSec', span: HOUR }, {}, 0],
    ['and only once', { base: 'OnBootSec', span: HOUR }, { lastElapse: [noon, 10 * HOUR] }, undefined],
    ['OnUnitActiveSec= waits for a first run', { base: 'OnUnitActiveSec', span: HOUR }, {}, undefined],
    ['and then counts from the last', { base: 'OnUnitActiveSec', span: 4 * HOUR }, { unitActive: 7 * HOUR }, 1],
    [
      'OnUnitInactiveSec= counts from its end',
      { base: 'OnUnitInactiveSec', span: 4 * HOUR },
      { unitActive: 7 * HOUR, unitInactive: 8 * HOUR },
      2,
    ],
    ['a calendar looks ahead', daily, {}, 12],
    ['a time that was missed since the stamp is due at once', daily, { stamp: noon - 20 * HOUR }, 0],
    ['a date that was set back is not waited out', daily, { lastElapse: [noon + 1000 * HOUR, 9 * HOUR] }, 12],
  ];
  for (const [name, schedule, more, hours] of rows) {
    test(name, () => assert.equal(findElapse([schedule], { ...bases, ...more })?.wait, hours && hours * HOUR));
  }
});

describe('timers and paths', { concurrency: 2 }, () => {
  test('Persistent= makes up for a time that passed with no daemon', async (t) => {
    const timer = (persistent) => `[Timer]\nOnCalendar=yearly\nPersistent=${persistent}\n`;
    const tend = await startTend(
      t,
      { 'lib/a.timer': timer('yes'), 'lib/a.service': job, 'lib/b.timer': timer('no'), 'lib/b.service': job },
      { args: ['a.timer', 'b.timer'] },
    );
    assert.equal(await tend.state('a.timer'), 'active waiting success');
    await tend.stopDaemon();
    assert.deepEqual(await tend.trace(), []);
    const longAgo = new Date(Date.now() - 2 * 366 * 24 * HOUR);
    utimesSync(tend.path('state/timers/a.timer'), longAgo, longAgo);
    await tend.startDaemon(['a.timer', 'b.timer']);
    await tend.trace(1);
    await tend.reaches('a.timer', 'waiting');
    assert.deepEqual(await tend.trace(), ['a.service']);
    assert.ok(statSync(tend.path('state/timers/a.timer')).mtimeMs > Date.now() - HOUR);
  });

  test('list-timers gives times within RandomizedDelaySec=, which a new daemon keeps', async (t) => {
    const names = ['a', 'b', 'c'];
    const files = Object.fromEntries(
      names.map((name) => [
        `lib/${name}.timer`,
        '[Timer]\nOnCalendar=2099-01-01 UTC\nRandomizedDelaySec=1h\nUnit=job.service\n',
      ]),
    );
    const tend = await startTend(
      t,
      { ...files, 'lib/job.service': job },
      { args: names.map((name) => `${name}.timer`) },
    );
    const delays = async () =>
      JSON.parse(await tend.ok('list-timers', '-o', 'json')).map(({ next }) => next / 1000 - Date.UTC(2099, 0));
    const before = await delays();
    assert.ok(new Set(before).size === 3 && before.every((delay) => delay >= 0 && delay <= HOUR), String(before));
    assert.match(
      await tend.ok('list-timers'),
      /^NEXT +LEFT +LAST +PASSED +UNIT +ACTIVATES\nThu 2099-01-01 00:.* left .*\.timer job\.service$/m,
    );
    await tend.killDaemon();
    assert.deepEqual(await delays(), before);
  });

  test('a timer that has elapsed for good remains, or not', async (t) => {
    const timer = (remains) => `[Timer]\nOnActiveSec=1ms\nUnit=job.service\nRemainAfterElapse=${remains}\n`;
    const tend = await startTend(
      t,
      { 'lib/a.timer': timer('yes'), 'lib/b.timer': timer('no'), 'lib/job.service': job },
      { args: ['a.timer', 'b.timer'] },
    );
    await Promise.all([tend.reaches('a.timer', 'elapsed'), tend.reaches('b.timer', 'dead')]);
    assert.ok((await tend.trace(1)).includes('job.service'));
  });

  const tests = [
    ['PathExistsGlob=@T@/in/*/x*.job', (tend) => tend.write('in/deep/x1.job', '')],
    [
      'DirectoryNotEmpty=@T@/in\nMakeDirectory=yes',
      (tend) => (assert.ok(existsSync(tend.path('in'))), tend.write('in/file', '')),
    ],
    ['PathChanged=@T@/old', (tend) => appendFileSync(tend.path('old'), 'more')],
    ['PathModified=@T@/old', (tend) => appendFileSync(tend.path('old'), 'more')],
    ['PathChanged=@T@/in/new', (tend) => tend.write('in/new', '')],
  ];
  for (const [lines, act] of tests) {
    test(`${lines.replace('\n', ' ')} starts its service, also under a later daemon`, async (t) => {
      const tend = await startTend(
        t,
        { old: '', 'lib/a.path': `[Path]\n${lines}\n`, 'lib/a.service': service('ExecStart=@T@/act say:ran hang') },
        { args: ['a.path'] },
      );
      await tend.killDaemon();
      assert.equal(await tend.state('a.path'), 'active waiting success');
      act(tend);
      assert.deepEqual(await tend.trace(1), ['ran']);
      assert.equal(await tend.state('a.path'), 'active running success');
    });
  }

  test('a path that stays as it is ends at the trigger limit', async (t) => {
    const path = '[Path]\nPathExists=@T@/trace\nTriggerLimitBurst=2\nTriggerLimitIntervalSec=1h\n';
    const tend = await startTend(t, { 'lib/a.path': path, 'lib/a.service': job }, { args: ['a.path'] });
    await tend.reaches('a.path', 'failed');
    assert.equal(await tend.prop('a.path', 'Result'), 'trigger-limit-hit');
    assert.equal((await tend.trace()).length, 2);
  });
});
