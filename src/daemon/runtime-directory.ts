import { mkdirSync, rmSync, statSync, truncateSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { lockPath } from '../control/protocol.ts';
import { KEEPER_PROTOCOL_VERSION, type KeeperConnection } from '../runtime/keeper/connection.ts';
import type { Attached } from '../runtime/keeper/events.ts';
import { ownUid } from '../system/accounts.ts';
import { attempt, describeErrno, describeError, UserError } from '../system/errors.ts';
import { readFact } from '../system/host.ts';

/** Makes the directory if need be, and has the root keeper lock it. */
export async function claimRuntimeDirectory(directory: string, connection: KeeperConnection): Promise<Attached> {
  const advice = 'Name another in TEND_RUNTIME_DIR.';
  try {
    mkdirSync(directory, { recursive: true, mode: 0o755 });
  } catch (error) {
    throw new UserError(`cannot create the runtime directory ${directory}: ${describeError(error)}. ${advice}`);
  }
  // Whoever can replace the saved state can have the next daemon run anything.
  const { uid, mode } = statSync(directory);
  if ((uid !== ownUid() && uid !== 0) || (mode & 0o1002) === 0o002) {
    throw new UserError(`another user can write to the runtime directory ${directory}. ${advice}`);
  }
  const attached = await connection.attach(lockPath(directory));
  if (attached.lockErrno === constants.errno.EWOULDBLOCK) {
    throw new UserError(
      `a daemon is already running in ${directory}, as process ${readFact(lockPath(directory))}. To run a second, name another directory in TEND_RUNTIME_DIR.`,
    );
  }
  if (attached.lockErrno !== 0)
    throw new UserError(`cannot lock ${lockPath(directory)}: ${describeErrno(attached.lockErrno)}. ${advice}`);
  if (attached.version !== KEEPER_PROTOCOL_VERSION) {
    throw new Error(`The root keeper speaks protocol ${attached.version}, and this daemon ${KEEPER_PROTOCOL_VERSION}.`);
  }
  return attached;
}

/** The lock's file stays, since a daemon that is starting may have it open. */
export function leaveRuntimeDirectory(directory: string, { forGood }: { forGood: boolean }): void {
  for (const name of ['control', 'query']) attempt(() => rmSync(join(directory, name)));
  if (forGood) attempt(() => truncateSync(lockPath(directory)));
}
