import type { Layout } from '../../system/layout.ts';
import { BadValue } from '../problem.ts';
import { splitWords, type WordRules } from '../syntax/words.ts';

export interface ValueContext {
  readonly layout: Layout;
  /** Replaces specifiers. */
  expand(text: string): string;
  warn(message: string): void;
}

/** Turns a directive's text into its value, or throws BadValue. */
export interface Parser<Value> {
  /** What it accepts, for the directive reference. */
  readonly syntax: string;
  parse(text: string, context: ValueContext): Value;
}

export function mapped<From, To>(
  parser: Parser<From>,
  convert: (value: From, context: ValueContext) => To,
): Parser<To> {
  return { syntax: parser.syntax, parse: (text, context) => convert(parser.parse(text, context), context) };
}

/** An empty value unsets the setting. */
export function optional<Value>(parser: Parser<Value>): Parser<Value | null> {
  return { syntax: parser.syntax, parse: (text, context) => (text === '' ? null : parser.parse(text, context)) };
}

/** For settings that a unit must not run without, such as User=. */
export function essential<Value>(parser: Parser<Value>): Parser<Value> {
  return {
    syntax: parser.syntax,
    parse(text, context) {
      try {
        return parser.parse(text, context);
      } catch (error) {
        throw error instanceof BadValue ? new BadValue(error.message, { fatal: true }) : error;
      }
    },
  };
}

/** A list, in which a bad word is skipped and the others still count. */
export function words<Item>(item: Parser<Item>, escapes: WordRules['escapes'] = 'next'): Parser<Iterable<Item>> {
  return {
    syntax: `list of ${item.syntax}`,
    *parse(text, context) {
      for (const word of splitWords(text, { escapes })) {
        try {
          yield item.parse(word.text, context);
        } catch (error) {
          if (!(error instanceof BadValue) || error.fatal) throw error;
          context.warn(`ignoring "${word.text}": ${error.message}`);
        }
      }
    },
  };
}
