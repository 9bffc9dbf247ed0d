import { DEFAULT_TARGET } from '../../units/loading/standard-targets.ts';
import { print } from '../io.ts';
import type { Verb } from '../verb.ts';

export const getDefault: Verb = {
  kind: 'files',
  usage: 'get-default',
  summary: 'Print the target that a plain `tend daemon` starts',
  examples: { 'get-default': 'Print multi-user.target, unless a default.target link says otherwise' },
  heeds: ['root'],
  run({ io, catalog }) {
    print(io, [catalog.index.resolve(DEFAULT_TARGET).name]);
    return 0;
  },
};
