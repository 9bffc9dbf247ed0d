import { UserError } from '../../system/errors.ts';
import { signalNumber } from '../../system/signals.ts';
import { expandNames } from '../names.ts';
import type { Verb } from '../verb.ts';

export const kill: Verb = {
  kind: 'change',
  usage: 'kill <unit..>',
  summary: "Send a signal to a service's processes",
  examples: { 'kill -s HUP --kill-whom=main nginx': 'Signal the main process alone' },
  heeds: ['signal', 'kill-whom'],
  async run({ args, flags, io, supervisor }) {
    const { signal: written = 'TERM', 'kill-whom': whom = 'all' } = flags;
    const signal = signalNumber(written.toUpperCase());
    if (signal === undefined)
      throw new UserError(`"${written}" is not a signal. Use a name such as TERM, or a number.`);
    const units = expandNames(args, supervisor).map((name) => supervisor.view(name).name);
    const missed = units.filter(
      (unit) => !supervisor.kill(unit, signal, whom) && (whom !== 'all' || !supervisor.isLoaded(unit)),
    );
    for (const unit of missed)
      io.err(`Failed to kill unit ${unit}: it has no ${whom === 'all' ? '' : `${whom} `}process.\n`);
    await supervisor.flush(units);
    return missed.length > 0 ? 1 : 0;
  },
};
