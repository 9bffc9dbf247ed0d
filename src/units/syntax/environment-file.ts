import { hasRawBytes } from '../../system/bytes.ts';
import type { Problem } from '../problem.ts';
import { findLookalikes } from './typography.ts';
import { MOST_WORDS, trim } from './unit-file.ts';
import { isVariableName } from './variables.ts';

const BLANK_OR_COMMENT = /[ \t\n]+|[#;](?:\\[^]|[^\n])*/y;
const KEY = /([^=\n]*)(=?)/y;
const QUOTED = /[ \t]*(?:'([^']*)('?)|"((?:\\[^]|[^"])*)("?))/y;
const UNQUOTED = /[ \t]*((?:\\[^]?|[^\\\n])*)/y;

/** Reads an EnvironmentFile=. It has a shell's quotes and backslashes, but no expansion and no `export`. */
export function parseEnvironmentFile(
  text: string,
  file: string,
): { variables: Map<string, string>; problems: Problem[] } {
  const variables = new Map<string, string>();
  const problems: Problem[] = [];
  let at = 0;
  let line = 1;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    at += match?.[0].length ?? 0;
    line += (match?.[0] ?? '').split('\n').length - 1;
    return match;
  };

  while (at < text.length) {
    if (take(BLANK_OR_COMMENT)) continue;
    const place = { file, line };
    const warn = (message: string): void => void problems.push({ ...place, severity: 'warning', message });
    if (variables.size + problems.length >= MOST_WORDS) {
      warn(`ignoring the rest of the file, which has more than ${MOST_WORDS} settings`);
      break;
    }
    const [, written = '', equals] = take(KEY) ?? [];
    const name = trim(written);
    let value = '';
    for (let quoted = equals && take(QUOTED); quoted; quoted = take(QUOTED)) {
      const [, single, singleEnd, double = '', doubleEnd] = quoted;
      if (!singleEnd && !doubleEnd) warn(`the quote after ${name}= is never closed, so it takes the rest of the file`);
      value += single ?? double.replace(/\\(?:\n|(["\\`$]))/g, '$1');
    }
    const unquoted = (equals && take(UNQUOTED)?.[1]) || '';
    // Further in, a curly quote is most likely an apostrophe in some text.
    for (const lookalike of findLookalikes(written + unquoted.replace(/(?<=.)[“”‘’]/gs, '')))
      warn(`${name}=: ${lookalike}`);
    if (/[ \t]#/.test(unquoted) || (value && unquoted.startsWith('#'))) {
      warn(`${name}= keeps the comment after it as a part of the value: give it a line of its own`);
    }
    value += unquoted.replace(/\\(?:\n|([^]?))|(?<![ \t])[ \t]+$/g, '$1');
    if (hasRawBytes(value)) warn(`${name}= is not UTF-8 text, and is passed on as it is: save the file as UTF-8`);

    if (equals && isVariableName(name) && !value.includes('\0')) variables.set(name, value);
    else warn(`ignoring this line: write NAME=value${name.startsWith('export ') ? ', without "export"' : ''}`);
  }
  return { variables, problems };
}
