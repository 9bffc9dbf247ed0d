import { posix } from 'node:path';
import type { Command } from '../../../machines/service/config.ts';
import { BadValue } from '../problem.ts';
import type { ValueContext } from '../values/parser.ts';
import { splitWords, type Word } from './words.ts';

/** Parses the value of an Exec directive. The commands before a mistake are yielded before it throws. */
export function* parseCommandLine(line: string, context: ValueContext): Generator<Command> {
  const unknownEscapes: string[] = [];
  let words: Word[] = [];
  try {
    for (const word of splitWords(line, { escapes: 'c', onUnknownEscape: (escape) => unknownEscapes.push(escape) })) {
      const isSemicolon = word.source === '\\;';
      for (const escape of unknownEscapes.splice(0)) {
        if (!isSemicolon) context.warn(`${escape} is not an escape, so its backslash is kept: write \\\\ to mean that`);
      }
      if (word.source !== ';') {
        words.push(isSemicolon ? { ...word, text: ';' } : word);
      } else if (words.length > 0) {
        yield toCommand(words, context);
        words = [];
      }
    }
    if (words.length > 0) yield toCommand(words, context);
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    // The "-" prefix excuses even a command that cannot be read.
    throw new BadValue(error.message, {
      fatal: words[0] !== undefined && !splitPrefix(words[0].text).prefix.includes('-'),
    });
  }
}

function splitPrefix(first: string): { prefix: string; program: string } {
  let prefix = '';
  for (const character of first) {
    const fresh = '-@:'.includes(character) && !prefix.includes(character);
    const privilege = character === '+' ? !/[+!]/.test(prefix) : character === '!' && !/\+|!.*!/.test(prefix);
    if (!fresh && !privilege) break;
    prefix += character;
  }
  return { prefix, program: first.slice(prefix.length) };
}

function toCommand([first, ...rest]: readonly Word[], context: ValueContext): Command {
  const { prefix, program: written } = splitPrefix(first?.text ?? '');
  const program = context.expand(written);
  if (program === '') throw new BadValue('the command names no program');
  if (/[\p{Cc}"'\\]/u.test(program))
    throw new BadValue("the program's name has a quote, a backslash or a control character");
  if (program.endsWith('/')) throw new BadValue('the program is a directory');
  if (!program.startsWith('/') && (program.includes('/') || program === '.' || program === '..')) {
    throw new BadValue('use an absolute path or a bare program name');
  }
  const args = rest.map(({ text }) => context.expand(text));
  if (prefix.includes('@') && args.length === 0)
    throw new BadValue('after @ and the program comes the name to run it under');

  const expandVariables = !prefix.includes(':');
  for (const trap of findTraps(program, rest, expandVariables)) context.warn(trap);
  // "!!" matters only to kernels without ambient capabilities, all of which are older than Node 20 allows.
  const ownUser = prefix.split('!').length === 2;
  return {
    program: posix.normalize(program),
    argv: prefix.includes('@') ? args : [program, ...args],
    ignoreFailure: prefix.includes('-'),
    expandVariables,
    privileges: prefix.includes('+') ? 'full' : ownUser ? 'own-user' : 'restricted',
  };
}

/** What is valid, but hardly what its author meant. */
function* findTraps(program: string, words: readonly Word[], expandVariables: boolean): Generator<string> {
  if (program.startsWith('$')) yield 'the program cannot be a variable: write its path, or run it through /bin/sh -c';
  if (/^\w+=/.test(program)) yield `${program} is taken for the program: set variables with Environment=`;
  const comment = words.findIndex(({ source }) => source.startsWith('#'));
  if (comment >= 0)
    yield '# does not begin a comment here, so the program gets it as an argument: give it a line of its own';
  for (const { text, source } of comment < 0 ? words : words.slice(0, comment)) {
    if (/^(\|\|?|&&?|\d?>.*|&>.*|<.*|`.*|\$\(.*)$/s.test(source)) {
      yield `no shell runs this, so the program gets ${source} as an argument: use /bin/sh -c '...'`;
      return;
    }
    const [, name, tail] = /^\$([A-Za-z_]\w*)(\W.*)$/s.exec(text) ?? [];
    if (expandVariables && name)
      yield `${text} is read as one variable, and so gives nothing: write \${${name}}${tail}`;
  }
}
