import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Io } from '../cli/io.ts';
import { fromBytes, toBytes } from '../system/bytes.ts';
import { describeError } from '../system/errors.ts';
import { encodeFrame, FrameReader } from '../system/frames.ts';
import { CLIENT_PROTOCOL_VERSION, withSocketPath, type SocketName } from './protocol.ts';

/** Gives an exit status, or `local` for a command that the client must run itself. */
export type Handler = (words: string[], io: Io, socket: SocketName) => Promise<number | 'local'>;

const LIMITS = {
  control: { mode: 0o600, connections: 1024, requestSize: 4 * 1024 * 1024 },
  query: { mode: 0o666, connections: 64, requestSize: 16 * 1024 },
} as const;
/** How long a client may take to send its request, and to take each part of the finished answer. */
const PATIENCE = { control: 0, query: 10_000 } as const;
const PIECE = 1024 * 1024;

/** The caller holds the runtime directory's lock, so a socket that is there already is a dead daemon's. */
export async function serve(directory: string, name: SocketName, handle: Handler): Promise<void> {
  const server = createServer((socket) => converse(socket, name, handle));
  server.maxConnections = LIMITS[name].connections;
  rmSync(join(directory, name), { force: true });
  const umask = process.umask(0o777 & ~LIMITS[name].mode);
  try {
    withSocketPath(directory, name, (path) => server.listen(path));
  } finally {
    process.umask(umask);
  }
  await once(server, 'listening');
  // Out of descriptors, a connection is lost, and the next may fare better.
  server.on('error', () => undefined);
}

function converse(socket: Socket, name: SocketName, handle: Handler): void {
  const reader = new FrameReader(LIMITS[name].requestSize);
  const hangUp = new AbortController();
  const write = (stream: 'out' | 'err') => (data: string | Buffer) => {
    const bytes = toBytes(data);
    for (let at = 0; at < bytes.length; at += PIECE)
      socket.write(encodeFrame([stream, bytes.subarray(at, at + PIECE)]));
  };
  const finish = (status: number | 'local'): void => {
    socket.setTimeout(PATIENCE[name]).end(encodeFrame(status === 'local' ? [status] : ['exit', status]));
  };
  const refuse = (why: string): void => {
    write('err')(`tend: ${why}\n`);
    finish(1);
  };
  socket.setTimeout(PATIENCE[name], () => socket.destroy());
  socket.on('error', () => socket.destroy()).on('close', () => hangUp.abort());
  socket.on('data', function onData(chunk: Buffer) {
    let request: Buffer[] | undefined;
    try {
      [request] = reader.read(chunk);
      if (!request) return;
    } catch (error) {
      refuse(`the daemon refuses the request: ${describeError(error)}`);
    }
    socket.off('data', onData);
    if (!request) return;
    const [version, cwd = '/', colour, progress, ...words] = request.map(fromBytes);
    if (Number(version) !== CLIENT_PROTOCOL_VERSION)
      return refuse('the daemon is of another release. Run `tend daemon-reexec` with its client.');
    socket.setTimeout(0);
    const io = {
      out: write('out'),
      err: write('err'),
      drained: async () => void (socket.writableNeedDrain && (await once(socket, 'drain', hangUp).catch(() => null))),
      cwd,
      colour: colour === '1',
      progress: progress === '1',
      signal: hangUp.signal,
    };
    handle(words, io, name).then(finish, (error: unknown) => refuse(`this is a bug: ${(error as Error).stack}`));
  });
}
