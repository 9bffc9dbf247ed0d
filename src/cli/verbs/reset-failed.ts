import { expandNames } from '../names.ts';
import type { Verb } from '../verb.ts';

export const resetFailed: Verb = {
  kind: 'change',
  usage: 'reset-failed [unit..]',
  summary: 'Forget the failures and the start limits of units, or of all',
  examples: { 'reset-failed worker': 'Let it start again after it hit its start limit' },
  run({ args, io, supervisor }) {
    const units =
      args.length > 0
        ? expandNames(args, supervisor).map((name) => supervisor.view(name).name)
        : supervisor.loadedUnits();
    const unloaded = units.filter((unit) => !supervisor.isLoaded(unit));
    for (const unit of unloaded) io.err(`Failed to reset failed state of unit ${unit}: Unit ${unit} not loaded.\n`);
    supervisor.resetFailed(units);
    return unloaded.length > 0 ? 1 : 0;
  },
};
