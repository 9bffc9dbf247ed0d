import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { verbs } from '../../src/cli/verbs/all.ts';
import { notify } from '../../src/cli/verbs/notify.ts';
import { cliReference } from '../../src/docs/cli-reference.ts';
import { directiveReference } from '../../src/docs/directive-reference.ts';
import { generatedPages } from '../../src/docs/pages.ts';
import { directives } from '../../src/units/directives/table.ts';
import { setUp } from '../support/tend.js';

for (const [path, text] of generatedPages) {
  test(`docs/${basename(path)} is up to date`, () => {
    assert.ok(readFileSync(path, 'utf8') === text, 'It is stale. Run `npm run docs`.');
  });
}

test('every directive is in the reference', () => {
  const text = directiveReference(directives);
  assert.deepEqual(
    directives.filter(({ name }) => !text.includes(`\`${name}=\``)),
    [],
  );
});

test('a directive is listed under its support and its section, whatever that is', () => {
  const row = { section: 'New', name: 'A', support: 'not-enforced', syntax: '', note: 'No <a> | b.' };
  const part = directiveReference([row])
    .split('\n## ')
    .find((text) => text.startsWith('Accepted'));
  assert.match(part, /### \[New\][^]*\| No \\<a> \\\| b\. \| `A=` \|/);
});

test('every listed verb has an example, and no other verb is in the reference', () => {
  const text = cliReference(verbs);
  for (const { usage, summary, examples } of verbs) {
    assert.equal(text.includes(`\`tend ${usage}\``), Boolean(summary), usage);
    assert.ok(!summary || Object.keys(examples).length > 0, usage);
  }
});

test("--help lists notify, whose flags are those of the keeper's own", async (t) => {
  const tend = setUp(t);
  assert.match(await tend.ok('--help'), /^ +tend notify /m);
  const flags = [...(await tend.ok('notify', '--help')).matchAll(/\[--([a-z-]+)/g)].map(([, name]) => name);
  assert.deepEqual(Object.keys(notify.table), flags);
});
