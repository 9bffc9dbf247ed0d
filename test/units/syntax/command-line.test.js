import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { BadValue } from '../../../src/units/problem.ts';
import { parseCommandLine } from '../../../src/units/syntax/command-line.ts';
import { expandVariables } from '../../../src/units/syntax/variables.ts';
import { quoteWord } from '../../../src/units/syntax/words.ts';
import { seed } from '../../support/random.js';

const parse = (line, warn = () => {}) => [...parseCommandLine(line, { expand: (text) => text, warn })];
const argvs = (line) => parse(line).map(({ argv }) => argv);

for (const [line, ...expected] of [
  [`a "b c" 'd "e"' f"g h"i ""`, ['a', 'b c', 'd "e"', 'fg hi', '']],
  [String.raw`a \t\s\x41\101\u00e9 \xc3\xa9`, ['a', '\t AAé', 'é']],
  [String.raw`a ; b \; ";" c;`, ['a'], ['b', ';', ';', 'c;']],
  ['@/bin/sh login -c x', ['login', '-c', 'x']],
]) {
  test(`splits ${line}`, () => assert.deepEqual(argvs(line), expected));
}

test('prefixes combine in any order', () => {
  const flags = (line) =>
    parse(line).flatMap((it) => [it.program, it.ignoreFailure, it.expandVariables, it.privileges]);
  assert.deepEqual(flags('/bin//a'), ['/bin/a', false, true, 'restricted']);
  assert.deepEqual(flags(':+-a'), ['a', true, false, 'full']);
  assert.deepEqual(flags('!a'), ['a', false, true, 'own-user']);
  assert.deepEqual(flags('-!!a'), ['a', true, true, 'restricted']);
});

for (const [line, message, fatal] of [
  ['bin/web', /absolute path or a bare program name/, true],
  ['-bin/web', /absolute path/, false],
  ['/usr/bin/', /a directory/, true],
  ['@/bin/sh', /name to run it under/, true],
  ['a "b', /never closed/, true],
]) {
  test(`refuses ${line}`, () => assert.throws(() => parse(line), { message, fatal }));
}

for (const [line, warning] of [
  ['a > log', /no shell runs this/],
  ['a && b', /no shell runs this/],
  ['a # why', /does not begin a comment/],
  ['$DAEMON -f', /cannot be a variable/],
  ['PORT=80 web', /set variables with Environment=/],
  ['a $HOME/bin', /write \$\{HOME\}\/bin/],
  [String.raw`grep a\.b`, /backslash is kept/],
]) {
  test(`warns of ${line}`, () => {
    const warnings = [];
    parse(line, (message) => warnings.push(message));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], warning);
  });
}

test('$NAME splits, ${NAME} does not, and $$ is a dollar sign', () => {
  const argv = ['$A', '${A}', 'x${B}y', '$B', '$$A', 'x$A'];
  const expanded = ['1', '2 3', "1 '2 3'", 'xy', '$A', 'x$A'];
  assert.deepEqual(expandVariables(argv, new Map([['A', "1 '2 3'"]])), expanded);
});

const awkward = fc.string({ unit: fc.constantFrom(...' \t\n"\'\\;$-@+!:/.xu01é😀') });

test('any arguments survive quoting', () => {
  const argument = fc.oneof(awkward, fc.string({ unit: 'binary' })).filter((text) => !text.includes('\0'));
  const quote = (text) => (text === ';' ? '\\;' : quoteWord(text));
  const property = fc.property(fc.array(fc.array(argument), { maxLength: 3 }), (lists) => {
    const commands = lists.map((args) => ['/bin/a', ...args]);
    assert.deepEqual(argvs(commands.map((argv) => argv.map(quote).join(' ')).join(' ; ')), commands);
  });
  fc.assert(property, { seed, numRuns: 500 });
});

test('any line is refused, or gives commands that can be run', () => {
  const property = fc.property(awkward, awkward, (first, rest) => {
    let commands;
    try {
      commands = parse(`${first}a ${rest}`);
    } catch (error) {
      return assert.ok(error instanceof BadValue, error);
    }
    for (const { program, argv } of commands) {
      assert.match(program, /^(\/.*|[^/]+)$/);
      assert.ok(argv.length > 0 && !argv.join('').includes('\0'));
    }
  });
  fc.assert(property, { seed, numRuns: 3000 });
});
