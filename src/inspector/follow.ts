import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import { callDaemon } from '../control/client.ts';
import { UserError } from '../system/errors.ts';
import type { Environment, Scope } from '../system/layout.ts';
import type { Viewer } from './viewer.ts';

export interface DaemonAddress {
  readonly env: Environment;
  readonly scope: Scope;
}

export interface Follower<Message> {
  message(message: Message): void;
  lost?(): void;
}

const RETRY = 300;

/** Reads one of the daemon's feeds at the viewer's pace until the viewer has gone, from one daemon after another. */
export async function follow<Message>(
  { env, scope }: DaemonAddress,
  words: readonly string[],
  { signal, drained }: Viewer,
  follower: Follower<Message>,
): Promise<void> {
  while (!signal.aborted) {
    const decoder = new StringDecoder();
    let unfinished = '';
    const out = (data: string | Buffer): void => {
      const lines = (unfinished + decoder.write(data)).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) follower.message(JSON.parse(line) as Message);
    };
    let complaint = '';
    const err = (data: string | Buffer): void => void (complaint += String(data));
    try {
      const io = { out, err, drained, signal, cwd: '/', colour: false, progress: false };
      await callDaemon(['inspect-feed', '--', ...words], io, env, scope);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
    if (complaint) throw new UserError(complaint.replace(/^tend: |\n$/g, ''));
    follower.lost?.();
    await sleep(RETRY);
  }
}
