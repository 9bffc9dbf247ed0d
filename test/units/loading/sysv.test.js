import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findLayout } from '../../../src/system/layout.ts';
import { standardDraft } from '../../../src/units/defaults.ts';
import { Catalog } from '../../../src/units/loading/catalog.ts';
import { setUp } from '../../support/tend.js';

const script = (...fields) =>
  ['#!/bin/sh', '### BEGIN INIT INFO', ...fields.map((field) => `# ${field}`), '### END INIT INFO', ''].join('\n');

function systemWith(t, files) {
  const inImage = Object.entries(files).map(([name, text]) => [`image/${name}`, text]);
  const root = setUp(t, Object.fromEntries(inImage)).path('image');
  return new Catalog(findLayout({}, { root }), standardDraft);
}

test('an LSB header gives the description and the order', (t) => {
  const web = script(
    'Short-Description:\t100% web  ',
    'Required-Start: $network $local_fs database',
    'Should-Start: cache',
    'X-Start-Before: proxy',
  );
  const unit = systemWith(t, { 'etc/init.d/web': web, 'etc/init.d/pg.sh': script('Provides: database') }).read(
    'web.service',
  );
  assert.deepEqual([unit.problems, unit.description, unit.service.type], [[], 'LSB: 100% web', 'forking']);
  assert.deepEqual(unit.service.commands.start[0].argv, ['/etc/init.d/web', 'start']);
  assert.deepEqual(unit.service.commands.reload, []);
  const { After, Before, Wants } = unit.dependencies;
  for (const name of ['network-online.target', 'pg.service', 'cache.service']) assert.ok(After.includes(name), name);
  assert.ok(Before.includes('proxy.service') && Wants.includes('network-online.target'));
});

test('a pidfile comment and a reload case are noticed', (t) => {
  const text = '#!/bin/sh\n# pidfile: /run/old.pid\ncase $1 in\n  reload) ;;\nesac\n';
  const { service } = systemWith(t, { 'etc/init.d/old': text }).read('old.service');
  assert.deepEqual([service.pidFile, service.remainAfterExit], ['/run/old.pid', false]);
  assert.deepEqual(service.commands.reload[0].argv, ['/etc/init.d/old', 'reload']);
});

test('start links enable scripts, and order those without a header', (t) => {
  const catalog = systemWith(t, {
    ...Object.fromEntries(['early', 'late', 'off'].map((name) => [`etc/init.d/${name}`, '#!/bin/sh\n'])),
    'etc/rc2.d/S10early -> image/etc/init.d/early': '',
    'etc/rc2.d/S90late -> image/etc/init.d/late': '',
  });
  const wanted = catalog.read('multi-user.target').dependencies.Wants.filter((name) => name.endsWith('.service'));
  assert.deepEqual(wanted.sort(), ['early.service', 'late.service']);
  assert.ok(catalog.read('late.service').dependencies.After.includes('early.service'));
});

test('a unit file goes before a script, and what is not executable is no script', (t) => {
  const catalog = systemWith(t, {
    'etc/init.d/web': script(),
    'lib/systemd/system/web.service': '[Service]\nExecStart=web\n',
    'etc/init.d/README': 'Scripts go here.\n',
  });
  assert.equal(catalog.read('web.service').service.type, 'simple');
  assert.equal(catalog.read('README.service').loadState, 'not-found');
});
