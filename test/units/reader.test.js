import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { findLayout } from '../../src/system/layout.ts';
import { directives } from '../../src/units/directives/table.ts';
import { standardDraft } from '../../src/units/defaults.ts';
import { readUnit } from '../../src/units/reader.ts';
import { seed } from '../support/random.js';
import { loadService, unitFiles } from './load.js';

for (const [line, message] of [
  ['Restrat=always', /did you mean Restart=\?/],
  ['restart=always', /did you mean Restart=\?/],
  ['Restart=Always', /use one of .*always/],
  ['Colour=red', /unknown key Colour= in \[Service\]/],
  ['After=b.service', /belongs in \[Unit\], not \[Service\]/],
  ['[service]', /did you mean \[Service\]\?/],
  ['BusPolicy=a talk', /does nothing.*kdbus/],
  ['ExecStop=echo “a b”', /curly quotes/],
  ['ExecStop=echo\u00a0a', /non-breaking/],
  ['SyslogIdentifier=a # why', /comment after a value/],
  ['ExecStop=echo \\ ', /space after the backslash/],
  ['Environment=A=1 2', /ignoring "2": write NAME=value/],
]) {
  test(`${line} is a warning that names its line and cause`, (t) => {
    const { loadState, messages } = loadService(t, '', line);
    assert.equal(loadState, 'loaded');
    assert.match(messages[0], /^lib\/a\.service:3: /);
    assert.match(messages[0], message);
  });
}

for (const [text, message] of [
  ['ExecStart=bin/web', /:2: ExecStart=bin\/web: use an absolute path or a bare program name$/],
  ['Type=simple', /a\.service: it has no ExecStart=/],
  ['ExecStart=a\nExecStart=b', /:3: only Type=oneshot may have several/],
  ['Type=oneshot\nRestart=always\nExecStart=a', /:3: Restart=always would run/],
]) {
  test(`${JSON.stringify(text)} is an error`, (t) => {
    const { loadState, loadError } = unitFiles(t, { 'lib/a.service': `[Service]\n${text}` }).load();
    assert.equal(loadState, 'bad-setting');
    assert.match(loadError, message);
  });
}

test('X- keys and sections are for other programs', (t) => {
  assert.deepEqual(loadService(t, 'X-Owner=me', '[X-Other]', 'Anything=1').messages, []);
});

test('a setting that is not enforced is listed, unless it is turned off', (t) => {
  const { unenforced } = loadService(t, 'PrivateTmp=yes', 'ProtectHome=yes', 'PrivateTmp=no');
  assert.deepEqual(
    unenforced.map(({ name, line }) => [name, line]),
    [['ProtectHome', 3]],
  );
});

test('no value of any directive makes the reader throw, or changes the defaults', () => {
  const options = { name: 'a@b.service', path: '/a', layout: findLayout({}), defaults: standardDraft };
  const before = structuredClone(standardDraft);
  const pieces = fc.constantFrom(
    ...'"\'\\%~-:;=/.|!+019Ksx é',
    '%i',
    'infinity',
    'yes',
    'file:',
    '__proto__',
    'toString',
  );
  const setting = fc.tuple(fc.constantFrom(...directives), fc.string({ unit: pieces, maxLength: 5 }));
  const property = fc.property(fc.array(setting), (settings) => {
    const text = settings.map(([{ section, name }, value]) => `[${section}]\n${name}=${value}\n\n`).join('');
    const { problems } = readUnit([{ path: '/a', text }], options);
    assert.ok(problems.every(({ file, line }) => file === '/a' && line > 0));
  });
  fc.assert(property, { seed, numRuns: 5000 });
  assert.deepEqual(standardDraft, before);
});
