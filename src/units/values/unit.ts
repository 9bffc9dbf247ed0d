import { posix } from 'node:path';
import type { ExitStatusSet } from '../../../machines/service/config.ts';
import type { EndAction } from '../../../machines/unit/definition.ts';
import { exitStatuses } from '../../system/exit-status.ts';
import { signalNumber } from '../../system/signals.ts';
import { parseName } from '../name.ts';
import { normalizePath, oneOf, parseBoolean, refuse, text } from './basic.ts';
import { mapped, type Parser } from './parser.ts';

export const unitName: Parser<string> = {
  ...mapped(text, (name) => (parseName(name) ? name : refuse("use a unit's full name, such as db.service"))),
  syntax: 'unit',
};

export const socketName = mapped(unitName, (name) => (name.endsWith('.socket') ? name : refuse('name a .socket unit')));

export const busName = mapped(text, (name) =>
  /^[A-Za-z_-][\w-]*(\.[A-Za-z_-][\w-]*)+$/.test(name) && name.length <= 255
    ? name
    : refuse('use a name such as org.example.App'),
);

/** A number is always an exit status: a signal is given by its name. */
export const exitStatusEntry: Parser<ExitStatusSet> = {
  syntax: 'exit status or signal',
  parse(word) {
    const status = /^\d+$/.test(word) ? Number(word) : exitStatuses.get(word);
    if (status !== undefined && status <= 255) return { statuses: [status], signals: [] };
    return {
      statuses: [],
      signals: [signalNumber(word) ?? refuse('use a status from 0 to 255, its name, or a signal')],
    };
  },
};

export const pidFile: Parser<string> = {
  syntax: 'path',
  parse: (value, { expand, layout }) =>
    posix.resolve(layout.bases.Runtime, normalizePath(expand(value))).replace(/^\/var\/run\//, '/run/'),
};

export const preserveMode: Parser<'no' | 'restart' | 'yes'> = {
  syntax: 'boolean, or restart',
  parse(value) {
    if (value === 'restart') return value;
    return (parseBoolean(value) ?? refuse('use yes, no or restart')) ? 'yes' : 'no';
  },
};

const endKinds = {
  exit: 'exit',
  reboot: 'reboot',
  'soft-reboot': 'reboot',
  kexec: 'reboot',
  halt: 'halt',
  poweroff: 'poweroff',
} as const;
const urgencies = { '': 'orderly', '-force': 'forced', '-immediate': 'immediate' } as const;
const endActions = new Map<string, EndAction>(
  Object.entries(endKinds).flatMap(([name, kind]) =>
    Object.entries(urgencies).map(([suffix, urgency]): [string, EndAction] => [name + suffix, { kind, urgency }]),
  ),
);

export const endAction: Parser<EndAction | null> = {
  ...mapped(oneOf(['none', ...endActions.keys()]), (name) => endActions.get(name) ?? null),
  syntax: 'none, or exit, reboot, halt or poweroff with an optional -force or -immediate',
};

export function endActionName(action: EndAction | null): string {
  const entry = [...endActions].find(([, { kind, urgency }]) => kind === action?.kind && urgency === action.urgency);
  return entry?.[0] ?? 'none';
}
