import { UserError } from '../system/errors.ts';
import { runCommand } from './command.ts';
import type { Io } from './io.ts';
import { nameOf, type DaemonControl } from './verb.ts';

const NO_PERMISSION = 4;

/** Runs a client's command line, or says that the client must. */
export function runInDaemon(
  words: readonly string[],
  io: Io,
  daemon: DaemonControl,
  trusted: boolean,
): Promise<number | 'local'> {
  const { supervisor } = daemon;
  return runCommand(words, io, async (verb, call) => {
    if (verb.kind === 'client') return 'local';
    // Another user's work on files is done with that user's own permissions.
    if (verb.kind === 'files' && (!trusted || call.flags.root !== undefined || call.flags.global)) return 'local';
    if (verb.kind === 'change' && !trusted) {
      throw new UserError(`Access denied: only the daemon's user and root may use \`${nameOf(verb)}\`.`, NO_PERMISSION);
    }
    supervisor.engine.definitions.catchUp();
    if (verb.kind === 'files') return verb.run({ ...call, catalog: supervisor.catalog, daemon });
    return verb.run({ ...call, supervisor, daemon, trusted });
  });
}
