import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromBytes } from '../../../src/system/bytes.ts';
import { formatProblem } from '../../../src/units/problem.ts';
import { parseEnvironmentFile } from '../../../src/units/syntax/environment-file.ts';

function parse(text) {
  const { variables, problems } = parseEnvironmentFile(text, 'env');
  return { variables: Object.fromEntries(variables), messages: problems.map(formatProblem) };
}

for (const [text, value] of [
  ['# A=1\n; A=2\n A = b  c \n', 'b  c'],
  ['A=1\nA=', ''],
  ['A=$HOME#x', '$HOME#x'],
  ['A=b\\\nc\\ ', 'bc '],
  ['A="b \\" \\$ \\n # c"', 'b " $ \\n # c'],
  ["A='b\\\nc'", 'b\\\nc'],
  ['A=it’s', 'it’s'],
]) {
  test(`reads ${JSON.stringify(text)}`, () => assert.deepEqual(parse(text), { variables: { A: value }, messages: [] }));
}

for (const [text, message] of [
  ['export A=1', /without "export"/],
  ['just words', /write NAME=value/],
  ['A="b\nC=d', /never closed/],
  ['A=“b c”', /curly quotes/],
  ['A=80 # port', /keeps the comment/],
  ['A="80" # port', /keeps the comment/],
  ['A=b\u00a0c', /non-breaking/],
  [fromBytes(Buffer.from('A=Zürich', 'latin1')), /not UTF-8/],
]) {
  test(`warns of ${JSON.stringify(text)}, and names its line`, () => {
    const { variables, messages } = parse(`FIRST="1\n2"\n${text}`);
    assert.equal(variables.FIRST, '1\n2');
    assert.equal(messages.length, 1);
    assert.match(messages[0], /^env:3: /);
    assert.match(messages[0], message);
  });
}
