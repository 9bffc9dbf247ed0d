import { explain } from '../../history/explain.ts';
import type { UnitView } from '../../runtime/view.ts';
import { printable } from '../../system/bytes.ts';
import { monotonicNow } from '../../system/host.ts';
import { print } from '../io.ts';
import { expandNames } from '../names.ts';
import type { Verb } from '../verb.ts';

const UNKNOWN = 4;

export const why: Verb = {
  kind: 'query',
  usage: 'why <unit..>',
  summary: 'Explain how units came to be as they are, what they wait for, and what comes next',
  examples: { 'why web': 'Find out why it has failed, or has not started' },
  async run({ args, io, supervisor, trusted }) {
    const names = expandNames(args, supervisor).map((name) => supervisor.view(name).name);
    await supervisor.flush(names);
    const now = { wall: Date.now(), monotonic: monotonicNow() };
    // The reason why a unit did not load can quote its file.
    const look = (name: string): UnitView => {
      const view = supervisor.view(name);
      return trusted ? view : { ...view, unit: { ...view.unit, loadError: view.unit.loadState } };
    };
    const statuses = names.map((name, at) => {
      const view = look(name);
      if (view.unit.loadState === 'not-found' && view.activeState === 'inactive' && view.history.length === 0) {
        io.err(`Unit ${name} could not be found.\n`);
        return UNKNOWN;
      }
      print(io, [...(at > 0 ? [''] : []), ...explain(view, look, now).map(printable)]);
      return 0;
    });
    return statuses.find(Boolean) ?? 0;
  },
};
