// The full client. The keeper's thin one hands over to it when there is no daemon, or the verb needs this process.
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { isatty } from 'node:tty';
import { toBytes } from '../system/bytes.ts';
import { attempt } from '../system/errors.ts';
import { runInClient } from './in-client.ts';
import { wantsColour } from './output/colour.ts';

const { env, stdout, stderr } = process;
const ended = new AbortController();
const writeTo = (stream: NodeJS.WriteStream) => (data: string | Buffer) => void stream.write(toBytes(data));

// Whoever was reading has seen enough, as `head` has.
for (const stream of [stdout, stderr]) stream.on('error', () => process.exit(process.exitCode ?? 1));

process.exitCode = await runInClient(
  process.argv.slice(2),
  {
    out: writeTo(stdout),
    err: writeTo(stderr),
    drained: async () => void (stdout.writableNeedDrain && (await once(stdout, 'drain'))),
    cwd: attempt(() => process.cwd()) ?? '/',
    colour: wantsColour(env),
    progress: isatty(2),
    signal: ended.signal,
  },
  {
    env,
    terminal: { input: isatty(0), output: isatty(1) },
    readInput: () => buffer(process.stdin),
  },
);
