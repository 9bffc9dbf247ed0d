import { once } from 'node:events';
import { statSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { addAbortSignal } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Io } from '../cli/io.ts';
import { ownUid } from '../system/accounts.ts';
import { attempt, UserError } from '../system/errors.ts';
import { encodeFrame, FrameReader } from '../system/frames.ts';
import { isRootKeeper, monotonicNow, readFact } from '../system/host.ts';
import { findLayout, SYSTEM_RUNTIME_DIRECTORY, type Environment, type Layout, type Scope } from '../system/layout.ts';
import { CLIENT_PROTOCOL_VERSION, lockPath, withSocketPath } from './protocol.ts';

/** Longer than the root keeper's longest pause between two daemons. */
const RESTART_PATIENCE = 15_000;

/** Runs a command in the daemon. Gives `absent` if there is none, and `local` if it leaves the command to the caller. */
export async function callDaemon(
  words: readonly string[],
  io: Io,
  env: Environment,
  scope: Scope,
): Promise<number | 'local' | 'absent'> {
  const socket = await findDaemon(env, scope);
  if (!socket) return 'absent';
  addAbortSignal(io.signal, socket);
  socket.write(encodeFrame([CLIENT_PROTOCOL_VERSION, io.cwd, Number(io.colour), Number(io.progress), ...words]));
  const reader = new FrameReader();
  return new Promise((resolve, reject) => {
    socket.on('data', (chunk: Buffer) => {
      for (const [field, data = Buffer.alloc(0)] of reader.read(chunk)) {
        const kind = String(field);
        if (kind === 'out' || kind === 'err') io[kind](data);
        else resolve(kind === 'local' ? kind : Number(String(data)));
      }
      socket.pause();
      io.drained().then(() => socket.resume(), reject);
    });
    const gone = new UserError('the daemon went away before it answered. `tend status` shows what was done.');
    socket.on('error', () => reject(gone)).on('close', () => reject(gone));
  });
}

export function noDaemon({ runtimeDirectory, userMode }: Layout): UserError {
  return new UserError(
    `no daemon is running in ${runtimeDirectory}. Start one with \`tend daemon${userMode ? ' --user' : ''}\`.`,
  );
}

/** Someone with no daemon of their own means the system's. */
async function findDaemon(env: Environment, scope: Scope): Promise<Socket | undefined> {
  const own = findLayout(env, scope).runtimeDirectory;
  const isChosen = Boolean(env.TEND_RUNTIME_DIR);
  // The usual place may be in /tmp, where anyone could have put a socket.
  const isTrusted = isChosen || [0, ownUid()].includes(attempt(() => statSync(own).uid) ?? -1);
  const directories = new Set([
    ...(isTrusted ? [own] : []),
    ...(isChosen || scope.user ? [] : [SYSTEM_RUNTIME_DIRECTORY]),
  ]);
  for (const directory of directories) {
    for (const deadline = monotonicNow() + RESTART_PATIENCE; ; await sleep(20)) {
      const socket = await tryDirectory(directory);
      if (socket) return socket;
      const root = Number(readFact(lockPath(directory)));
      if (!root || !isRootKeeper(root)) break;
      if (monotonicNow() > deadline)
        throw new UserError(`the daemon in ${directory} does not answer. Its console may say why.`);
    }
  }
  return undefined;
}

async function tryDirectory(directory: string): Promise<Socket | undefined> {
  for (const name of ['control', 'query'] as const) {
    try {
      const socket = withSocketPath(directory, name, (path) => connect(path));
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EACCES') break;
    }
  }
  return undefined;
}
