import { fromBytes, rawByte, toBytes } from '../../system/bytes.ts';
import { BadValue } from '../problem.ts';

export interface Word {
  readonly text: string;
  /** As it was written, with its quotes and escapes. */
  readonly source: string;
}

export interface WordRules {
  /** `c` decodes \n, \x41 and so on. `next` takes whatever follows a backslash, and `none` leaves backslashes alone. */
  readonly escapes: 'c' | 'next' | 'none';
  /** With this, an unknown escape is kept as it was written. Without, it is an error. */
  readonly onUnknownEscape?: (escape: string) => void;
  readonly allowOpenQuote?: boolean;
}

const SPACE = /[ \t\n\r]/;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|([0-3][0-7]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([^]?))/uy;
const letters: Readonly<Record<string, string>> = {
  ...{ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', s: ' ', t: '\t', v: '\v' },
  ...{ '\\': '\\', '"': '"', "'": "'" },
};

/** Splits at white space. Quotes may open anywhere in a word. The words before a mistake are yielded before it throws. */
export function* splitWords(line: string, rules: WordRules): Generator<Word> {
  let at = 0;
  for (;;) {
    while (SPACE.test(line.charAt(at))) at++;
    if (at >= line.length) return;
    const start = at;
    let text = '';
    let quote = '';
    while (at < line.length && (quote || !SPACE.test(line.charAt(at)))) {
      const character = line.charAt(at);
      if (character === '\\' && rules.escapes !== 'none') {
        const [decoded, length] = rules.escapes === 'c' ? decodeEscape(line, at, rules) : [line.charAt(at + 1), 2];
        text += decoded;
        at += length;
        continue;
      }
      if (character === quote) quote = '';
      else if (!quote && (character === '"' || character === "'")) quote = character;
      else text += character;
      at++;
    }
    if (quote && !rules.allowOpenQuote) throw new BadValue(`the quote ${quote} is never closed`);
    const source = line.slice(start, at);
    // Several \x escapes may together spell one character.
    yield { text: source.includes('\\') ? fromBytes(toBytes(text)) : text, source };
  }
}

/** Decodes the escapes in a value that is not split into words. */
export function unescapeText(line: string): string {
  let text = '';
  for (let at = 0; at < line.length;) {
    const [decoded, length] = line[at] === '\\' ? decodeEscape(line, at, { escapes: 'c' }) : [line.charAt(at), 1];
    text += decoded;
    at += length;
  }
  return text;
}

function decodeEscape(line: string, at: number, { onUnknownEscape }: WordRules): [text: string, length: number] {
  ESCAPE.lastIndex = at;
  const [escape = '\\', hex, octal, short, long, letter] = ESCAPE.exec(line) ?? [];
  const byte = hex ? parseInt(hex, 16) : parseInt(octal ?? '0', 8);
  const point = parseInt(short ?? long ?? '0', 16);
  const isCharacter = point > 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
  const text = byte ? rawByte(byte) : isCharacter ? String.fromCodePoint(point) : letters[letter ?? ''];
  if (text !== undefined) return [text, escape.length];
  if (!onUnknownEscape) throw new BadValue(`${escape} is not an escape: write \\\\ for a backslash`);
  onUnknownEscape(escape);
  return [escape, escape.length];
}

/** Writes a word so that `splitWords` reads it back. */
export function quoteWord(text: string): string {
  if (/^[^\s"'\\\p{Cc}]+$/u.test(text)) return text;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, escape)}"`;
}
