import { jobModes } from '../../machines/unit/definition.ts';

export const toggle = (describe: string, alias?: string) =>
  ({ type: 'boolean', describe, ...(alias && { alias }) }) as const;

/** Given twice, the last counts. */
export const single = (describe: string, alias?: string) =>
  ({
    type: 'string',
    requiresArg: true,
    describe,
    ...(alias && { alias }),
    coerce: (value: string | string[]): string => [value].flat().at(-1) ?? '',
  }) as const;

/** It may be repeated, and each value may have commas. */
export const several = (describe: string, alias?: string) =>
  ({
    ...single(describe, alias),
    coerce: (values: string | string[]): string[] =>
      [values]
        .flat()
        .flatMap((value) => value.split(','))
        .filter(Boolean),
  }) as const;

export const oneOf = <const Choice extends string>(choices: readonly Choice[], describe: string, alias?: string) =>
  ({
    ...single(describe, alias),
    choices,
    coerce: (value: Choice | Choice[]) => [value].flat().at(-1) as Choice,
  }) as const;

/** Accepted for the sake of callers, and without effect: tend has no pager, asks for no password and cuts no line. */
export const ignored = (alias?: string) => ({ ...toggle('', alias), hidden: true }) as const;

/** Every verb takes these. */
export const commonFlags = {
  help: toggle('Show this help', 'h'),
  user: toggle("Use your own login's manager"),
  system: toggle("Use the system's manager"),
} as const;

export const outputFormats = [
  'short',
  'short-iso',
  'short-precise',
  'short-iso-precise',
  'short-full',
  'short-unix',
  'with-unit',
  'cat',
  'json',
  'json-pretty',
] as const;

export const systemctlFlags = {
  ...commonFlags,
  version: toggle('Show the version'),
  quiet: toggle('Print less', 'q'),
  type: several('Only units of these types', 't'),
  state: several('Only units in these states'),
  failed: toggle('The same as --state=failed'),
  all: toggle('Include what is inactive or empty', 'a'),
  property: several('Only these properties', 'p'),
  P: several('The same as --value --property'),
  value: toggle('Print values without their names'),
  lines: single('How many lines of the log to show', 'n'),
  output: oneOf(outputFormats, 'The format of the output', 'o'),
  plain: toggle('Print no marks and no tree'),
  'no-legend': toggle('Print no heading and no footer'),
  legend: single('With "no", the same as --no-legend'),
  reverse: toggle('Show what needs the unit'),
  after: toggle('Show what starts before the unit'),
  before: toggle('Show what starts after the unit'),
  'job-mode': oneOf(jobModes, 'How to treat jobs that are already queued'),
  'no-block': toggle('Queue the job, and do not wait for it'),
  wait: toggle('Wait for the end'),
  signal: single('The signal to send, by default TERM', 's'),
  'kill-whom': oneOf(['main', 'control', 'all'], 'Which processes to signal', 'kill-who'),
  now: toggle('Also start or stop the units'),
  force: toggle('Replace what is in the way, or skip the orderly stop', 'f'),
  root: single('Work on the files of the system in this directory'),
  runtime: toggle('Make a change that lasts until the next boot'),
  global: toggle('Make the change for every user'),
  'preset-mode': oneOf(['full', 'enable-only', 'disable-only'], 'Which presets to apply'),
  full: toggle('Edit a copy of the whole file, not a drop-in', 'l'),
  'drop-in': single('The name of the drop-in, by default override.conf'),
  stdin: toggle('Take the new text from standard input'),
  'no-pager': ignored(),
  'no-ask-password': ignored(),
  'no-reload': ignored(),
  'no-wall': ignored(),
  'no-warn': ignored(),
  'ignore-inhibitors': ignored('i'),
  recursive: ignored('r'),
} as const;
