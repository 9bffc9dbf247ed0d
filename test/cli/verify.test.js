import assert from 'node:assert/strict';
import { test } from 'node:test';
import { service, setUp } from '../support/tend.js';

async function verify(t, files, ...args) {
  const tend = setUp(t, files);
  const { exitCode, stdout } = await tend.run(['verify', ...args]);
  return { exitCode, output: stdout.replaceAll(`${tend.root}/`, '') };
}

test('a good file, or an installed unit, is usable', async (t) => {
  const files = { 'a.service': service('ExecStart=true'), 'lib/b@.service': service('ExecStart=echo %i'), 'b@/x': '' };
  assert.deepEqual(await verify(t, files, 'a.service', 'b@'), { exitCode: 0, output: 'a.service: usable\nb@: usable' });
});

test('traps, suggestions and what this machine lacks are warnings', async (t) => {
  const lines = ['ExecStart=/no/web > log', 'Restrat=always', 'User=no-such-user', 'PrivateTmp=yes'];
  const text = service(...lines, '[Unit]', 'Requires=gone.service');
  const { exitCode, output } = await verify(t, { 'a.service': text }, './a.service');
  assert.equal(exitCode, 0);
  assert.match(output, /^a\.service:2: warning: .*no shell runs this/m);
  assert.match(output, /^a\.service:2: warning: .*\/no\/web is not an executable file/m);
  assert.match(output, /^a\.service:3: warning: .*did you mean Restart=\?/m);
  assert.match(output, /^a\.service:4: warning: User=no-such-user does not exist/m);
  assert.match(output, /^a\.service:5: note: PrivateTmp= is not enforced/m);
  assert.match(output, /^a\.service:7: warning: .*gone\.service/m);
});

test('a cycle with a neighbouring file is found', async (t) => {
  const after = (other) => service('ExecStart=true', '[Unit]', `Requires=${other}`, `After=${other}`);
  const { output } = await verify(t, { 'a.service': after('b.service'), 'b.service': after('a.service') }, 'a.service');
  assert.match(output, /^a\.service:5: warning: These units wait for each other/m);
});

test('one unusable file makes the status 1, and --quiet prints only problems', async (t) => {
  const files = { 'a.service': service('ExecStart=true', 'PrivateTmp=yes'), 'b.service': service('ExecStart=bin/web') };
  assert.deepEqual(await verify(t, files, '-q', 'a.service', 'b.service'), {
    exitCode: 1,
    output: 'b.service:2: error: ExecStart=bin/web: use an absolute path or a bare program name',
  });
});

test('what is no unit is refused with the reason', async (t) => {
  const { exitCode, output } = await verify(t, { 'notes.txt': 'x' }, './gone.service', 'gone', 'notes.txt');
  assert.equal(exitCode, 1);
  assert.match(output, /no such file[^]*no such unit[^]*not a unit's name/);
});

test('--json gives each finding with its place', async (t) => {
  const files = { 'a.service': service('ExecStart=bin/web', 'PrivateTmp=yes'), 'tend.conf': '\nLogOldFile=1\n' };
  const { exitCode, output } = await verify(t, files, '--json', 'a.service', 'tend.conf');
  const [unit, config] = JSON.parse(output);
  const places = ({ problems }) => problems.map(({ file, line, severity }) => `${file}:${line} ${severity}`);
  assert.deepEqual([exitCode, unit.unit, unit.usable, places(unit)], [1, 'a.service', false, ['a.service:2 error']]);
  assert.deepEqual(
    unit.unenforced.map(({ name, line }) => [name, line]),
    [['PrivateTmp', 3]],
  );
  assert.deepEqual([config.unit, config.usable, places(config)], [null, true, ['tend.conf:2 warning']]);
});

test("a file's control characters do not reach the terminal", async (t) => {
  const { output } = await verify(t, { 'a.service': service('ExecStart=true', '\x1b[2Jgone') }, 'a.service');
  assert.ok(output.includes('[2Jgone') && !output.includes('\x1b'), output);
});
