import { closeSync, constants, openSync } from 'node:fs';
import { join } from 'node:path';

export const CLIENT_PROTOCOL_VERSION = 1;

/** `control` is for the daemon's user and root. Anyone may reach `query`, and can change nothing through it. */
export type SocketName = 'control' | 'query';

/** The root keeper holds a lock on this file, and writes its pid into it. */
export const lockPath = (runtimeDirectory: string): string => join(runtimeDirectory, 'lock');

/** A socket's address has room for 107 bytes, so it is reached through a descriptor of its directory. */
export function withSocketPath<Result>(directory: string, name: SocketName, use: (path: string) => Result): Result {
  const fd = openSync(directory, constants.O_RDONLY | constants.O_DIRECTORY);
  try {
    return use(`/proc/self/fd/${fd}/${name}`);
  } finally {
    closeSync(fd);
  }
}
