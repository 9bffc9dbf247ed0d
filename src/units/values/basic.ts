import { posix } from 'node:path';
import type { OptionalPath } from '../../../machines/service/execution.ts';
import { signalNumber } from '../../system/signals.ts';
import { BadValue } from '../problem.ts';
import { parseTimeSpan } from '../syntax/time-span.ts';
import { essential, mapped, type Parser } from './parser.ts';

export const text: Parser<string> = { syntax: 'text', parse: (value, { expand }) => expand(value) };

export function parseBoolean(value: string): boolean | undefined {
  if (/^(1|yes|y|true|t|on)$/i.test(value)) return true;
  return /^(0|no|n|false|f|off)$/i.test(value) ? false : undefined;
}

export const boolean: Parser<boolean> = {
  syntax: 'boolean',
  parse: (value) => parseBoolean(value) ?? refuse('use yes or no'),
};

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Parser<Choice> {
  return {
    syntax: choices.join(', '),
    parse: (value) => choices.find((choice) => choice === value) ?? refuse(`use one of ${choices.join(', ')}`),
  };
}

/** As strtol(3) reads it, so that `0x10` and `020` are both sixteen. */
export function integer(least: number, most: number): Parser<number> {
  return {
    syntax: most === UNSIGNED_MAX ? 'number' : `${least} to ${most}`,
    parse(value) {
      const [, sign, digits] = /^([+-]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.exec(value) ?? [];
      const number = (sign === '-' ? -1 : 1) * Number(digits?.replace(/^0(?=\d)/, '0o')) + 0;
      return number >= least && number <= most ? number : refuse(`use a whole number from ${least} to ${most}`);
    },
  };
}

const UNSIGNED_MAX = 2 ** 32 - 1;
export const count = integer(0, UNSIGNED_MAX);

export const fileMode: Parser<number> = {
  syntax: 'octal mode',
  parse: (value) => (/^0*[0-7]{1,4}$/.test(value) ? parseInt(value, 8) : refuse('use an octal mode such as 0755')),
};

export const timeSpan: Parser<number> = { syntax: 'time span', parse: (value) => parseTimeSpan(value) };

/** A time limit, for which 0 is the older way to write infinity. */
export const timeLimit = mapped(timeSpan, (span) => span || Infinity);

export const signal: Parser<number> = {
  syntax: 'signal',
  parse: (value) => signalNumber(value) ?? refuse("use a signal's name or number, such as SIGTERM"),
};

export function parseSize(value: string): bigint {
  const term = /\s*(\d+)(?:\.(\d+))?\s*([KMGTPE]?)B?\s*/y;
  let size = 0n;
  do {
    const [, whole, fraction = '', suffix = ''] = term.exec(value) ?? refuse('use a size such as 4096, 512K or 2G');
    const unit = 1024n ** BigInt(suffix ? 'KMGTPE'.indexOf(suffix) + 1 : 0);
    size += (BigInt(`${whole}${fraction}`) * unit) / 10n ** BigInt(fraction.length);
  } while (term.lastIndex < value.length);
  return size;
}

export const size: Parser<number> = { syntax: 'size', parse: (value) => Number(parseSize(value)) };

export function normalizePath(path: string): string {
  if (path.split('/').includes('..')) refuse('write the path without ".."');
  return posix.normalize(path).replace(/(?<=.)\/$/, '');
}

export const absolutePath: Parser<string> = {
  syntax: 'path',
  parse(value, { expand }) {
    const path = expand(value);
    return path.startsWith('/') ? normalizePath(path) : refuse('use an absolute path');
  },
};

/** With a leading `-`, the path need not exist. */
export const optionalPath: Parser<OptionalPath> = {
  syntax: 'path, or -path',
  parse: (value, context) => ({
    path: absolutePath.parse(value.replace(/^-/, ''), context),
    optional: value.startsWith('-'),
  }),
};

export const workingDirectory: Parser<OptionalPath> = {
  syntax: 'path, -path or ~',
  parse(value, context) {
    if (/^-?~$/.test(value)) return { path: '~', optional: value.startsWith('-') };
    return (value.startsWith('-') ? optionalPath : essential(optionalPath)).parse(value, context);
  },
};

export function refuse(message: string): never {
  throw new BadValue(message);
}
