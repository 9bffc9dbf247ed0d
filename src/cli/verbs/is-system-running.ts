import { print } from '../io.ts';
import type { Verb } from '../verb.ts';

export const isSystemRunning: Verb = {
  kind: 'query',
  usage: 'is-system-running',
  summary: "Print the manager's state, and exit 0 if it has started and nothing has failed",
  examples: { 'is-system-running --wait': 'Wait until the first jobs are done' },
  heeds: ['wait', 'quiet'],
  async run({ flags, io, supervisor }) {
    if (flags.wait) await supervisor.until(() => !['initializing', 'starting'].includes(supervisor.state), io.signal);
    if (!flags.quiet) print(io, [supervisor.state]);
    return supervisor.state === 'running' ? 0 : 1;
  },
  withoutDaemon({ flags, io }) {
    if (flags.quiet) return 1;
    print(io, ['offline']);
    io.err('tend: no daemon is running. Start one with `tend daemon`.\n');
    return 1;
  },
};
