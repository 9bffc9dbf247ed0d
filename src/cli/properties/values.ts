import type { Moment } from '../../history/facts.ts';
import { quoteWord } from '../../units/syntax/words.ts';
import { formatTimestamp } from '../output/time.ts';

/** A list gives one line for each item. A function is called only if the property is wanted. Undefined is no property. */
type Value = string | number | boolean | null | undefined | readonly string[];
export type Properties = Record<string, Value | (() => Value)>;

export const octal = (mode: number): string => mode.toString(8).padStart(4, '0');

/** A list's items are quoted so that a shell can read them. */
export function shellWord(text: string): string {
  const quoted = quoteWord(text);
  return (quoted === text && /[`$*?[()<>|&;!]/.test(text) ? `"${text}"` : quoted).replace(/[`$]/g, '\\$&');
}

export function timestamp(name: string, moment: Moment | undefined): Properties {
  return {
    [`${name}Timestamp`]: () => (moment ? formatTimestamp(moment[0]) : ''),
    [`${name}TimestampMonotonic`]: Math.round((moment?.[1] ?? 0) * 1000),
  };
}
