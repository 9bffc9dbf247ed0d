import type { Input, ManagedDirectory, Output, ResourceLimit } from '../../../machines/service/execution.ts';
import { ALL_CAPABILITIES, capabilityBit } from '../../system/capabilities.ts';
import { parseTimeSpan } from '../syntax/time-span.ts';
import { isAssignment, isVariableName } from '../syntax/variables.ts';
import { absolutePath, normalizePath, parseSize, refuse, text } from './basic.ts';
import { essential, mapped, words, type Parser, type ValueContext } from './parser.ts';

const checked = (syntax: string, isValid: (value: string) => boolean, advice: string): Parser<string> => ({
  ...mapped(text, (value) => (isValid(value) ? value : refuse(advice))),
  syntax,
});

export const assignment = checked('NAME=value', isAssignment, 'write NAME=value, in quotes if it has spaces');
export const variableName = checked('NAME', isVariableName, "use a variable's name");
export const nameOrAssignment = checked(
  'NAME or NAME=value',
  (value) => isVariableName(value) || isAssignment(value),
  'write NAME or NAME=value',
);

// To the kernel, the largest 16-bit and 32-bit ids mean "leave it as it is".
const isAccount = (value: string): boolean =>
  /^\d+$/.test(value)
    ? Number(value) < 2 ** 32 - 1 && Number(value) !== 65535
    : /^(?!-\d+$|\.\.?$)[^\p{Cc}:/]+$/u.test(value);

export const account = essential(checked('name or id', isAccount, 'use the name or the number of an account'));

export const managedDirectory: Parser<ManagedDirectory> = {
  syntax: 'relative path',
  parse(value, { expand }) {
    const [path = '', link = null] = value.split(':').map((part) => normalizePath(expand(part)));
    if ([path, link].some((part) => part === '.' || part?.startsWith('/')))
      refuse('use a relative path, such as myapp');
    return { path, link };
  },
};

const capability: Parser<bigint> = {
  syntax: 'capability',
  parse: (name) => capabilityBit(name) ?? refuse('use a name such as CAP_NET_BIND_SERVICE'),
};

/** The first line, or one that lists nothing, replaces the set. A later one adds to it, or with `~` takes from it. */
export function mergeCapabilities(previous: string | null, value: string, context: ValueContext): string {
  const inverted = value.startsWith('~');
  const listed = [...words(capability).parse(value.replace(/^~/, ''), context)].reduce((set, bit) => set | bit, 0n);
  if (previous === null || listed === 0n) return String(inverted ? ALL_CAPABILITIES & ~listed : listed);
  return String(inverted ? BigInt(previous) & ~listed : BigInt(previous) | listed);
}

export const UNLIMITED = (1n << 64n) - 1n;

const whole = (value: string): bigint =>
  /^\d+$/.test(value) ? BigInt(value) : refuse('use a number, soft:hard, or infinity');
const seconds = (value: string): bigint => BigInt(Math.ceil(parseTimeSpan(value) / 1000));
const microseconds = (value: string): bigint => BigInt(Math.round(parseTimeSpan(value, 'us') * 1000));

/** With a sign it is a nice level, and without it is the kernel's own scale. */
function niceCeiling(value: string): bigint {
  const ceiling = /^[+-]\d+$/.test(value) ? 20n - BigInt(value) : whole(value);
  return ceiling >= 0n && ceiling <= 40n ? ceiling : refuse('use -20 to +19, or 0 to 40');
}

/** In the order of the kernel's RLIMIT numbers. */
export const limitUnits = {
  ...{ CPU: seconds, FSIZE: parseSize, DATA: parseSize, STACK: parseSize, CORE: parseSize, RSS: parseSize },
  ...{ NPROC: whole, NOFILE: whole, MEMLOCK: parseSize, AS: parseSize, LOCKS: whole, SIGPENDING: whole },
  ...{ MSGQUEUE: parseSize, NICE: niceCeiling, RTPRIO: whole, RTTIME: microseconds },
};

export function resourceLimit(parseOne: (value: string) => bigint): Parser<ResourceLimit> {
  return {
    syntax: 'limit, or soft:hard',
    parse(value) {
      const parts = value.split(':').map((part) => (part === 'infinity' ? UNLIMITED : parseOne(part)));
      const [soft = 0n, hard = soft] = parts;
      if (parts.length > 2 || hard > UNLIMITED) refuse('use one limit, soft:hard, or infinity');
      return soft > hard ? refuse('the soft limit is above the hard one') : { soft: String(soft), hard: String(hard) };
    },
  };
}

const NO_NAMED = 'tend cannot choose a descriptor by name: use socket';

export const input: Parser<Input> = {
  syntax: 'null, data, socket, tty, tty-force, tty-fail, file:path',
  parse(value, context) {
    if (value === 'null' || value === 'data' || value === 'socket') return { kind: value };
    if (/^tty(-force|-fail)?$/.test(value)) return { kind: 'tty', force: value === 'tty-force' };
    if (value.startsWith('file:'))
      return { kind: 'file', path: absolutePath.parse(value.slice('file:'.length), context) };
    return refuse(/^fd\b/.test(value) ? NO_NAMED : `use one of ${this.syntax}`);
  },
};

export const output: Parser<Output> = {
  syntax: 'journal, inherit, null, socket, tty, file:path, append:path, truncate:path',
  parse(value, context) {
    if (value === 'null' || value === 'inherit' || value === 'tty' || value === 'socket') return { kind: value };
    if (/^(journal|syslog|kmsg)(\+console)?$/.test(value)) return { kind: 'log' };
    const kind = (['file', 'append', 'truncate'] as const).find((prefix) => value.startsWith(`${prefix}:`));
    if (kind) return { kind, path: absolutePath.parse(value.slice(kind.length + 1), context) };
    return refuse(/^fd\b/.test(value) ? NO_NAMED : `use one of ${this.syntax}`);
  },
};
