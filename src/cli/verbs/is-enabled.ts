import { UserError } from '../../system/errors.ts';
import { findAdminLinks, unitFileState } from '../../units/install/enablement.ts';
import { print } from '../io.ts';
import { unitName } from '../names.ts';
import type { Verb } from '../verb.ts';

const counting = ['enabled', 'enabled-runtime', 'static', 'alias', 'indirect', 'generated'];

export const isEnabled: Verb = {
  kind: 'files',
  usage: 'is-enabled <unit..>',
  summary: 'Print whether units are enabled, and exit 0 if one is or needs no enabling',
  examples: { 'is-enabled -q nginx': 'Answer with the exit status alone' },
  heeds: ['quiet', 'root'],
  run({ args, flags, io, catalog }) {
    const links = findAdminLinks(catalog.index.layout);
    const states = args.map(unitName).map((name) => {
      const state = unitFileState(catalog, name, links);
      if (!state) throw new UserError(`Failed to get unit file state for ${name}: No such file or directory`);
      if (!flags.quiet) print(io, [state]);
      return state;
    });
    return states.some((state) => counting.includes(state)) ? 0 : 1;
  },
};
