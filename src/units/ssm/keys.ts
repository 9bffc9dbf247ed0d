import type { RestartPolicy } from '../../../machines/service/config.ts';
import { isAssignment } from '../syntax/variables.ts';
import { count, oneOf, parseBoolean, parseSize, refuse, timeSpan } from '../values/basic.ts';
import { mapped, type Parser } from '../values/parser.ts';

/** The launch conditions, in the order in which a step that has several runs them. */
export const launchSteps = {
  restart_pre: 'restartPre',
  start_pre: 'startPre',
  start: 'start',
  start_post: 'startPost',
  restart_post: 'restartPost',
  reload_pre: 'reload',
  reload: 'reload',
  reload_post: 'reload',
  stop_pre: 'stop',
  stop: 'stop',
  stop_post: 'stopPost',
  on_failure: 'onFailure',
  on_success: 'onSuccess',
} as const;
export type LaunchName = keyof typeof launchSteps;

/** Nothing is expanded in this dialect. */
const literal: Parser<string> = {
  syntax: 'text',
  parse: (value) => (value.includes('\0') ? refuse('it has a NUL byte') : value),
};

const colonList: Parser<string[]> = {
  syntax: 'list separated by :',
  parse: (value, context) =>
    value === ''
      ? []
      : literal
          .parse(value, context)
          .split(/(?<!\\):/)
          .map((item) => item.replaceAll('\\:', ':')),
};

const assignments = mapped(colonList, (items, { warn }) =>
  items.filter(
    (item) =>
      isAssignment(item) ||
      (item !== '' && warn(`ignoring "${item}": write NAME=value, and \\: for a colon in a value`)),
  ),
);

const statuses: Parser<number[]> = {
  syntax: 'exit statuses',
  parse: (value, { warn }) =>
    value
      .split(/\s+/)
      .filter(
        (word) =>
          (/^\d+$/.test(word) && Number(word) <= 255) ||
          (word !== '' && warn(`ignoring "${word}": use numbers from 0 to 255`)),
      )
      .map(Number),
};

const anyCase = <Value>(parser: Parser<Value>): Parser<Value> => ({
  ...parser,
  parse: (value, context) => parser.parse(value.toLowerCase(), context),
});
const switchValue: Parser<boolean> = {
  syntax: 'true or false',
  parse: (value) => parseBoolean(value) ?? refuse('use true or false'),
};
const most = anyCase<number>({
  syntax: 'number, or infinity',
  parse: (value, context) => (value === 'infinity' ? Infinity : count.parse(value, context)),
});
const seconds = anyCase(mapped(timeSpan, (span) => span || Infinity));

const logSize: Parser<number> = {
  syntax: 'size',
  parse(value) {
    const bytes = Number(parseSize(value.toUpperCase()));
    return bytes >= 1 && bytes <= 2 ** 40 ? bytes : refuse('use a size up to 1T, such as 28M');
  },
};

export const launchKeys = {
  Exec: literal,
  Args: colonList,
  Env: assignments,
  Cwd: mapped(literal, (path) => (path.startsWith('/') || path === '' ? path : refuse('use an absolute path'))),
  Restart: anyCase(
    oneOf<RestartPolicy | 'unless-stopped'>(['no', 'on-success', 'on-failure', 'unless-stopped', 'always']),
  ),
  MaxFailureRestarts: most,
  MaxAutomaticRestarts: most,
  TimeoutStartSec: seconds,
  TimeoutStopSec: seconds,
  RuntimeMaxSec: seconds,
  SuccessExitStatus: statuses,
  ErrorExitStatus: statuses,
  RestartPreventExitStatus: statuses,
  RestartForceExitStatus: statuses,
  LogStdout: switchValue,
  LogStderr: switchValue,
};

export const loggingKeys = {
  LogFile: mapped(literal, (path) => (path.startsWith('/') ? path : refuse('use an absolute path'))),
  MaxLogSize: logSize,
  EnableProcessLogging: switchValue,
  EnableWatchdogLogging: switchValue,
};

export const serviceKeys = { Description: literal, AutomaticallyStart: switchValue, ...loggingKeys };

export type Values<Keys> = { [Key in keyof Keys]?: Keys[Key] extends Parser<infer Value> ? Value : never };
