import { isUp } from '../../../machines/manager/world.ts';
import type { ActiveState } from '../../../machines/unit/protocol.ts';
import { print } from '../io.ts';
import { expandNames } from '../names.ts';
import type { DaemonCall, Verb } from '../verb.ts';

const anyIs =
  (matches: (state: ActiveState) => boolean, otherwise: number) =>
  ({ args, flags, io, supervisor }: DaemonCall): number => {
    const states = expandNames(args, supervisor).map((unit) => supervisor.view(unit).activeState);
    if (!flags.quiet) print(io, states);
    return states.some(matches) ? 0 : otherwise;
  };

export const isActive: Verb = {
  kind: 'query',
  usage: 'is-active <unit..>',
  summary: 'Print the states of units, and exit 0 if one is active, or else 3',
  examples: { 'is-active -q nginx': 'Answer with the exit status alone' },
  heeds: ['quiet'],
  run: anyIs(isUp, 3),
};

export const isFailed: Verb = {
  kind: 'query',
  usage: 'is-failed <unit..>',
  summary: 'Print the states of units, and exit 0 if one has failed, or else 1',
  examples: { "is-failed '*'": 'Ask whether anything has failed' },
  heeds: ['quiet'],
  run: anyIs((state) => state === 'failed', 1),
};
