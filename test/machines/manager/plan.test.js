import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Map as ImmutableMap } from 'immutable';
import { planJobs } from '../../../machines/manager/plan.ts';
import { unitsFrom } from '../../support/units.js';

const full = (name) => (name.includes('.') ? name : `${name}.service`);

/** Plans a request such as `start a`. Gives its jobs as `start a, stop b`, or the reason for refusing it. */
function plan(settings, line, { up = [], jobs = {}, irreversible = false, ...request } = {}) {
  const named = Object.entries(settings).map(([name, words]) => [name, words.replace(/=([a-z])\b/g, '=$1.service')]);
  const world = {
    units: ImmutableMap(unitsFrom(Object.fromEntries(named)).map((unit) => [unit.name, unit])),
    reports: ImmutableMap(up.map((name) => [full(name), { state: 'active', result: 'success', exit: null }])),
    jobs: ImmutableMap(
      Object.entries(jobs).map(([name, type]) => [full(name), { unit: full(name), type, irreversible }]),
    ),
  };
  const [type, unit] = line.split(' ');
  const answer = planJobs(world, { unit: full(unit), type, mode: 'replace', origin: 'manual', ...request });
  if (answer.reason) return `refused: ${answer.reason}`;
  const planned = [...answer.jobs].sort().map(([name, job]) => `${job} ${name.replace('.service', '')}`);
  return [...planned, ...answer.warnings.map((warning) => /Left out \S+/.exec(warning)[0])].join(', ');
}

const pair = (words) => ({ a: words, b: '' });
const both = { up: ['a', 'b'] };

const table = [
  [
    'requirements are followed all the way',
    { a: 'Requires=b', b: 'Wants=c', c: 'BindsTo=d', d: '' },
    'start a',
    {},
    'start a, start b, start c, start d',
  ],
  ['order alone pulls nothing in', pair('After=b'), 'start a', {}, 'start a'],
  ['what is up needs no job', pair('Requires=b'), 'start a', { up: ['b'] }, 'start a'],
  ['unless it is about to stop', pair('Requires=b'), 'start a', { up: ['b'], jobs: { b: 'stop' } }, 'start a, start b'],
  ['Requisite= only checks', pair('Requisite=b'), 'start a', {}, 'start a, verify-active b'],
  ['a missing requirement refuses the request', { a: 'Requires=b' }, 'start a', {}, 'refused: not-found'],
  ['a missing wish does not', { a: 'Wants=b' }, 'start a', {}, 'start a'],
  ['a stop reaches what requires the unit', pair('Requires=b'), 'stop b', both, 'stop a, stop b'],
  ['and what is part of it', pair('PartOf=b'), 'stop b', both, 'stop a, stop b'],
  ['but not what only wants it', pair('Wants=b'), 'stop b', both, 'stop b'],
  ['nor what it requires', pair('Requires=b'), 'stop a', both, 'stop a'],
  [
    'a restart reaches the dependants that run',
    { a: 'Requires=b', b: '', c: 'Requires=b' },
    'restart b',
    both,
    'restart a, restart b',
  ],
  ['Conflicts= stops the other unit', pair('Conflicts=b'), 'start a', { up: ['b'] }, 'start a, stop b'],
  ['from either side', pair('Conflicts=b'), 'start b', { up: ['a'] }, 'stop a, start b'],
  [
    'to require and conflict with one unit is refused',
    pair('Requires=b Conflicts=b'),
    'start a',
    { jobs: { b: 'start' } },
    'refused: conflict',
  ],
  ['a cycle of required units is refused', { a: 'Requires=b After=b', b: 'After=a' }, 'start a', {}, 'refused: cycle'],
  [
    'a wanted unit is left out to break a cycle',
    { a: 'Wants=b After=b', b: 'After=a' },
    'start a',
    {},
    'start a, Left out b.service',
  ],
  [
    'and with it what requires it',
    { a: 'Wants=c After=b', b: 'After=a', c: 'Requires=b' },
    'start a',
    {},
    'start a, Left out b.service',
  ],
  [
    'a cycle through a queued job counts',
    { a: 'After=b', b: 'After=a' },
    'start a',
    { jobs: { b: 'start' } },
    'refused: cycle',
  ],
  [
    'a cycle of requirements without order is none',
    { a: 'Requires=b', b: 'Requires=a' },
    'start a',
    {},
    'start a, start b',
  ],
  ['the mode fail cancels nothing', pair(''), 'stop a', { jobs: { a: 'start' }, mode: 'fail' }, 'refused: destructive'],
  [
    'no mode cancels an irreversible job',
    pair(''),
    'start a',
    { jobs: { a: 'stop' }, irreversible: true },
    'refused: destructive',
  ],
  ['ignore-dependencies plans one job', pair('Requires=b'), 'start a', { mode: 'ignore-dependencies' }, 'start a'],
  [
    'isolate stops the rest',
    { a: 'AllowIsolate=yes', b: '', c: 'IgnoreOnIsolate=yes' },
    'start a',
    { up: ['b', 'c'], mode: 'isolate' },
    'start a, stop b',
  ],
  ['isolate needs AllowIsolate=', pair(''), 'start a', { mode: 'isolate' }, 'refused: manual'],
  ['RefuseManualStart= refuses a person', pair('RefuseManualStart=yes'), 'start a', {}, 'refused: manual'],
  ['but not a dependant', { a: 'Wants=b', b: 'RefuseManualStart=yes' }, 'start a', {}, 'start a, start b'],
  ['RefuseManualStop= refuses a restart too', pair('RefuseManualStop=yes'), 'restart a', both, 'refused: manual'],
  ['a reload needs ExecReload=', pair(''), 'reload a', both, 'refused: not-applicable'],
  [
    'a reload is propagated',
    { a: 'ExecReload=/r PropagatesReloadTo=b', b: 'ExecReload=/r' },
    'reload a',
    both,
    'reload a, reload b',
  ],
  ['try-restart leaves a stopped unit alone', pair(''), 'try-restart a', {}, ''],
  ['reload-or-restart restarts what cannot reload', pair(''), 'reload-or-restart a', both, 'restart a'],
];

for (const [claim, settings, request, state, expected] of table) {
  test(claim, () => assert.equal(plan(settings, request, state), expected));
}

test('a chain of 3,000 units does not overflow the stack', () => {
  const link = (at) => (at < 2999 ? `Requires=u${at + 1}.service After=u${at + 1}.service` : '');
  const chain = Object.fromEntries(Array.from({ length: 3000 }, (_, at) => [`u${at}`, link(at)]));
  assert.equal(plan(chain, 'start u0').split(', ').length, 3000);
});
