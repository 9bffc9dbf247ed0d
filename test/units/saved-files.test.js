import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { readTextFile } from '../../src/system/text-file.ts';
import { parseEnvironmentFile } from '../../src/units/syntax/environment-file.ts';
import { unitFiles } from './load.js';

const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');

const ways = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: crlf,
  'CRLF, converted twice': (text) => crlf(crlf(text)),
  CR: (text) => text.replaceAll('\n', '\r'),
  "UTF-16 as Windows's Notepad writes it": (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16 without a mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'big-endian UTF-16 without a mark': (text) => utf16(text).swap16(),
  'a Latin-1 comment': (text) => Buffer.concat([Buffer.from(text), Buffer.from('# café © 1999\n', 'latin1')]),
  'no final newline': (text) => text.trimEnd(),
  'tabs and spaces': (text) => text.replace(/^(\w+)=(.*)$/gm, '\t $1\t= $2').replace(/(?<!\\)\n/g, ' \t\n'),
};

const kinds = [
  {
    name: 'lib/a.service',
    text: '[Unit]\nDescription=Café ☕\n\n[Service]\nExecStart=web "a b" \\\n  --port 80\nRestart=always\n',
    read({ load }) {
      const { description, service, messages } = load();
      return [description, service.commands.start[0].argv, service.restart, messages];
    },
    expected: ['Café ☕', ['web', 'a b', '--port', '80'], 'always', []],
  },
  {
    name: 'environment',
    text: 'CITY=Zürich\n# Options\nLONG=a\\\nb\nNAME="my site"\n',
    read({ path }) {
      const { variables, problems } = parseEnvironmentFile(readTextFile(path('environment')), 'environment');
      return [Object.fromEntries(variables), problems];
    },
    expected: [{ CITY: 'Zürich', LONG: 'ab', NAME: 'my site' }, []],
  },
  {
    name: 'etc/tend.conf',
    text: '[Manager]\nDefaultEnvironment=CITY=Zürich\n\nLogOldFiles=7\n',
    read({ loadConfig }) {
      const { environment, logOldFiles, messages } = loadConfig();
      return [environment, logOldFiles, messages];
    },
    expected: [['CITY=Zürich'], 7, []],
  },
];

for (const { name, text, read, expected } of kinds) {
  for (const [way, save] of [['nothing unusual', String], ...Object.entries(ways)]) {
    test(`${name} saved with ${way}`, (t) => {
      const files = unitFiles(t);
      writeFileSync(files.path(name), save(text));
      assert.deepEqual(read(files), expected);
    });
  }
}

test('a setting in a legacy encoding is refused by its line, whatever ends the lines', (t) => {
  const { path, load } = unitFiles(t);
  writeFileSync(path('lib/a.service'), crlf('[Service]\n\nExecStart=echo café\n'), 'latin1');
  assert.deepEqual(load().messages, ['lib/a.service:3: this line is not UTF-8 text: save the file as UTF-8']);
});
