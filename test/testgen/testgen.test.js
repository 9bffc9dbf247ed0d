import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { isRecorded, parseCases } from '../../src/cases/format.ts';
import { describeFailure, runSuite } from '../../src/cases/suite.ts';
import { needs } from '../support/needs.js';
import { setUp } from '../support/tend.js';

const notify = new URL('units/notify.service', import.meta.url).pathname;

/** Each of these waits for one timer. `npm run confirm` runs every case, and those for other units. */
const TIMED = /armed: after watchdog|waiting: after restartDelay|watchdog\.ping/;
const isBounded = ({ name, parts }, at) =>
  TIMED.test(name) || (at % 2 === 0 && !/^(pass|outlast|tell \S+ ping) /m.test(parts.get('run')));

test('the cases for a notify unit with every step', async (t) => {
  const tend = setUp(t);
  assert.match(await tend.ok('testgen', notify, '--out', 'cases'), /^cases\/notify\.cases: \d+ cases/);
  const { cases } = parseCases(readFileSync(tend.path('cases/notify.cases'), 'utf8'), 'notify.cases');
  const bounded = cases.filter(isBounded).filter(isRecorded);
  assert.ok(cases.filter(isRecorded).length >= 20, `${cases.length} cases`);
  assert.ok(bounded.length >= 15, `${bounded.length} cases`);

  for (const [manager, options] of Object.entries({ tend: {}, systemd: needs('root', '/lib/systemd/systemd') })) {
    await t.test(`pass under ${manager}`, options, async () => {
      const failures = [];
      await runSuite(bounded, { manager, env: process.env, jobs: 2 }, (item, verdict) => {
        if (verdict.outcome !== 'passed') failures.push(item.name, ...describeFailure(item, verdict));
      });
      assert.equal(failures.join('\n'), '');
    });
  }
});

test('a mistake gets the way out', async (t) => {
  const tend = setUp(t);
  writeFileSync(tend.path('a.target'), '[Unit]\n');
  const mistakes = {
    [notify]: /--out DIR/,
    [`${notify} --out x --timer 1h`]: /500ms to 10s/,
    'a.target --out x': /not a service/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    const { exitCode, stderr } = await tend.run(['testgen', ...line.split(' ')]);
    assert.equal(exitCode, 1);
    assert.match(stderr, message);
  }
});
