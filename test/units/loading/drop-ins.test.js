import assert from 'node:assert/strict';
import { test } from 'node:test';
import { unitFiles } from '../load.js';

const base = '[Service]\nExecStart=first\nEnvironment=FROM=unit\n';
const adds = (name) => `[Service]\nEnvironment=FROM=${name}\n`;
const sources = (unit) => unit.service.execution.environment.map((assignment) => assignment.slice('FROM='.length));

test('drop-ins apply in the order of their names, and the first directory wins a name', (t) => {
  const { load } = unitFiles(t, {
    'lib/a.service': base,
    'lib/a.service.d/30.conf': adds('lib-30'),
    'lib/a.service.d/20.conf': adds('hidden'),
    'etc/a.service.d/20.conf': adds('etc-20'),
    'lib/a.service.d/10.conf': adds('lib-10'),
    'lib/a.service.d/40.conf': adds('masked'),
    'etc/a.service.d/40.conf -> /dev/null': '',
    'etc/a.service.d/50.conf.bak': adds('backup'),
  });
  assert.deepEqual(sources(load()), ['unit', 'lib-10', 'etc-20', 'lib-30']);
});

test('an instance takes the drop-ins of its template, its prefixes and its type', (t) => {
  const { load } = unitFiles(t, {
    'lib/a-b@.service': base,
    'lib/service.d/1.conf': adds('type'),
    'lib/a-.service.d/2.conf': adds('prefix'),
    'lib/a-b@.service.d/3.conf': adds('template-%i'),
    'lib/a-b@x.service.d/4.conf': adds('instance'),
    'lib/a-b@y.service.d/5.conf': adds('other'),
  });
  assert.deepEqual(sources(load('a-b@x.service')), ['unit', 'type', 'prefix', 'template-x', 'instance']);
});

test("an alias's drop-ins count", (t) => {
  const files = { 'lib/a.service': base, 'etc/b.service -> lib/a.service': '', 'etc/b.service.d/1.conf': adds('b') };
  const unit = unitFiles(t, files).load('b.service');
  assert.deepEqual([unit.name, sources(unit)], ['a.service', ['unit', 'b']]);
});

test('a command is replaced only after an empty one, and the message points into the drop-in', (t) => {
  const load = (text) => unitFiles(t, { 'lib/a.service': base, 'etc/a.service.d/x.conf': `[Service]\n${text}` }).load();
  assert.deepEqual(load('ExecStart=\nExecStart=second').service.commands.start[0].argv, ['second']);
  assert.match(load('ExecStart=second').messages[0], /^etc\/a\.service\.d\/x\.conf:2: .*an empty ExecStart=/);
});

test('an empty file or a link to /dev/null masks, and drop-ins alone make no unit', (t) => {
  const { load } = unitFiles(t, {
    'lib/a.service': base,
    'etc/a.service -> /dev/null': '',
    'lib/b.service': '',
    'lib/c.service.d/1.conf': base,
  });
  const states = ['a', 'b', 'c'].map((name) => load(`${name}.service`).loadState);
  assert.deepEqual(states, ['masked', 'masked', 'not-found']);
});
