import { callDaemon, noDaemon } from '../control/client.ts';
import { fromBytes, toBytes } from '../system/bytes.ts';
import { UserError } from '../system/errors.ts';
import { findLayout, type Scope } from '../system/layout.ts';
import { openCatalog } from '../units/loading/catalog.ts';
import { runCommand } from './command.ts';
import type { Io } from './io.ts';
import type { ClientCall } from './verb.ts';

export type ClientProcess = Pick<ClientCall, 'env' | 'terminal' | 'readInput'>;

/** Runs a command line in the caller's process, or hands it to the daemon. */
export function runInClient(words: readonly string[], io: Io, client: ClientProcess): Promise<number> {
  const { env } = client;
  return runCommand(words, io, async (verb, call) => {
    const { user, system, root, global } = call.flags;
    const scope: Scope = { user: user || global, system, root };
    const layout = findLayout(env, scope);
    if (verb.kind === 'client') {
      const ask: ClientCall['ask'] = async (...line) => {
        const chunks: Buffer[] = [];
        const out = (data: string | Buffer): void => void chunks.push(toBytes(data));
        const status =
          root === undefined ? await callDaemon(line, { ...io, out, colour: false }, env, scope) : 'absent';
        return typeof status === 'number' ? { status, output: fromBytes(Buffer.concat(chunks)) } : null;
      };
      return verb.run({ ...call, ...client, layout, ask } as unknown as ClientCall<never>);
    }
    if (root !== undefined && verb.kind !== 'files')
      throw new UserError('--root works only with the verbs that touch nothing but files.');
    const status = root === undefined && !global ? await callDaemon(words, io, env, scope) : 'absent';
    if (typeof status === 'number') return status;
    if (verb.kind === 'files') {
      return verb.run({
        ...call,
        catalog: openCatalog(layout),
        daemon: null,
      });
    }
    if (verb.withoutDaemon) return verb.withoutDaemon(call);
    throw noDaemon(layout);
  });
}
