import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseUnitFile } from '../../../src/units/syntax/unit-file.ts';
import { seed } from '../../support/random.js';

const parse = (text) => parseUnitFile(text, 'a.service');
const settings = (text) => parse(text).assignments.map(({ line, section, key, value }) => [line, section, key, value]);

for (const [name, text, expected] of [
  ['blanks around = are dropped', '[S]\n\t A \t= b c \t', [[2, 'S', 'A', 'b c']]],
  ['a value keeps ; # = and quotes', '[S]\nA="b" ; c # d=e', [[2, 'S', 'A', '"b" ; c # d=e']]],
  ['a backslash continues a line with a space', '[S]\nA=b\\\nc', [[2, 'S', 'A', 'b c']]],
  ['comments inside a continued line are skipped', '[S]\nA=b\\\n# c\n ; d\ne', [[2, 'S', 'A', 'b e']]],
  ['a comment is not continued', '[S]\n# a\\\nA=b', [[3, 'S', 'A', 'b']]],
  ['an escaped backslash continues nothing', '[S]\nA=b\\\\\n\n', [[2, 'S', 'A', 'b\\\\']]],
  ['the file may end in a backslash', '[S]\nA=b\\', [[2, 'S', 'A', 'b']]],
]) {
  test(name, () => {
    assert.deepEqual(settings(text), expected);
    assert.deepEqual(parse(text).problems, []);
  });
}

for (const [text, line, severity, message] of [
  ['A=b', 1, 'warning', /before the first section/],
  ['[S]\n\n--flag', 3, 'warning', /end the line before it with a backslash/],
  ['[S] # note', 1, 'error', /stands alone on its line/],
  ['[S]\nA=b\0', 2, 'error', /not UTF-8/],
  ['[S]\n\u00a0A=b', 2, 'warning', /non-breaking/],
]) {
  test(`${JSON.stringify(text)} is reported on line ${line}`, () => {
    const [problem, ...others] = parse(text).problems;
    assert.deepEqual([problem.line, problem.severity, others], [line, severity, []]);
    assert.match(problem.message, message);
  });
}

test('settings survive any blanks, comments and continuations around them', () => {
  const name = fc.stringMatching(/^[A-Z][A-Za-z-]{0,12}$/);
  const blank = fc.stringMatching(/^[ \t]{0,3}$/);
  const comment = fc.constantFrom('', '# note\n', '\t; A=b \\\n', '#[S]\n');
  const word = fc.record({ text: fc.stringMatching(/^[\w/=["'é-][\w#;=\]"'$%]{0,8}$/), wraps: fc.boolean(), comment });
  const setting = fc.record({ section: name, key: name, words: fc.array(word), blank, comment });
  const property = fc.property(fc.array(setting), (written) => {
    let text = '';
    const expected = written.map(({ section, key, words, blank, comment }) => {
      text += `${blank}[${section}]${blank}\n${blank}\n${comment}`;
      const line = text.split('\n').length;
      const value = words.map((word) => (word.wraps ? `\\\n${word.comment}` : ' ') + word.text).join('');
      text += `${blank}${key}${blank}=${value}${blank}\n`;
      return [line, section, key, words.map((word) => word.text).join(' ')];
    });
    assert.deepEqual(settings(text), expected);
    assert.deepEqual(parse(text).problems, []);
  });
  fc.assert(property, { seed, numRuns: 300 });
});

test('every line that is not a comment is taken or reported, once', () => {
  const line = fc.string({ unit: fc.constantFrom(...'[]=#; \tAé\0"“\u00a0') });
  const property = fc.property(fc.array(line), (lines) => {
    const { assignments, sections, problems } = parse(lines.join('\n'));
    const places = (items) => new Set(items.map((item) => item.line));
    const meant = lines.flatMap((text, index) => (/^[ \t]*([#;]|$)/.test(text) ? [] : [index + 1]));
    assert.deepEqual(places([...assignments, ...sections, ...problems]), new Set(meant));
    assert.equal(places([...assignments, ...problems]).size, assignments.length + problems.length);
  });
  fc.assert(property, { seed, numRuns: 1000 });
});
