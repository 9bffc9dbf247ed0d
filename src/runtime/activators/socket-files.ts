import { lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Execution } from '../../../machines/service/execution.ts';
import type { Listener, SocketConfig } from '../../../machines/socket/config.ts';
import { findGroup, findUser } from '../../system/accounts.ts';
import { attempt, UserError } from '../../system/errors.ts';
import { listDirectory } from '../../system/glob.ts';
import { giveNode, makeLink, removePath } from '../../system/guarded-paths.ts';
import { LARGEST_FILE } from '../../system/text-file.ts';
import { makeWithParents } from './directories.ts';
import { socketRequest } from './socket-address.ts';

/** The name that a listener makes in the file system, if it makes one. */
function nodeOf(listener: Listener): string | undefined {
  if (listener.kind === 'FIFO') return listener.text;
  return 'address' in listener && listener.address.family === 'unix' && listener.address.path.startsWith('/')
    ? listener.address.path
    : undefined;
}

/** Clears the way for a listener, and gives the request that opens it. `service` is that of the unit that it starts. */
export function prepareListener(
  listener: Listener,
  config: SocketConfig,
  service: Execution | undefined,
): [string, ...(string | number)[]] {
  const node = nodeOf(listener);
  if (node) makeWithParents(dirname(node), config.directoryMode);
  if (node && attempt(() => lstatSync(node).isSocket())) removePath(node);
  if ('address' in listener) return ['open-socket', ...socketRequest(listener, config)];
  if (listener.kind === 'FIFO') return ['open-file', listener.text, 1, config.socketMode];
  if (listener.kind !== 'USBFunction')
    return ['open-file', listener.text, Number(listener.kind === 'USBEndpoint' || config.writable), -1];

  const blobs = [service?.usbDescriptors, service?.usbStrings].map((path) => {
    if (!path) throw new UserError(`${config.unit} must set USBFunctionDescriptors= and USBFunctionStrings=`);
    const stats = attempt(() => statSync(path));
    if (!stats?.isFile() || stats.size > LARGEST_FILE) throw new UserError(`${path} is not a file of at most 1 MiB`);
    return readFileSync(path, 'hex');
  });
  return ['open-file', join(listener.text, 'ep0'), 1, -1, ...blobs];
}

/** Gives a listener that is now open its owner and its links. Returns the listeners that have come with it. */
export function finishListener(listener: Listener, config: SocketConfig): Listener[] {
  const node = nodeOf(listener);
  if (node && (config.user ?? config.group) !== null) giveNode(node, ownerOf(config));
  if (node && node === config.listeners.map(nodeOf).find(Boolean))
    for (const link of config.symlinks) makeLink(link, node);
  const endpoints =
    listener.kind === 'USBFunction'
      ? listDirectory(listener.text).filter((name) => name !== 'ep0' && !name.startsWith('.'))
      : [];
  return endpoints
    .sort((a, b) => a.length - b.length)
    .map((name) => ({ kind: 'USBEndpoint', text: join(listener.text, name) }));
}

export function removeNodes({ listeners, symlinks }: SocketConfig): void {
  for (const path of [...listeners.flatMap((listener) => nodeOf(listener) ?? []), ...symlinks]) {
    if (attempt(() => lstatSync(path).isFile()) === false) removePath(path);
  }
}

/** -1 leaves an id as it is. */
function ownerOf({ user, group }: SocketConfig): { uid: number; gid: number } {
  const account = user === null ? undefined : findUser(user);
  const uid = user === null ? -1 : (account?.uid ?? Number(user));
  const gid = group === null ? (account?.gid ?? -1) : (findGroup(group)?.gid ?? Number(group));
  if (Number.isNaN(uid + gid))
    throw new UserError(`${Number.isNaN(uid) ? `SocketUser=${user}` : `SocketGroup=${group}`} does not exist`);
  return { uid, gid };
}
