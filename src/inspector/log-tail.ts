import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { readTail } from '../logs/reader.ts';
import { displayText } from '../logs/record.ts';
import { attempt } from '../system/errors.ts';
import type { PageMessage } from './messages.ts';
import type { Viewer } from './viewer.ts';

const LINES = 200;
const LONGEST_LINE = 2000;
const INTERVAL = 200;

/** Sends the end of a log whenever it has changed. A service that prints fast therefore costs no more than a slow one. */
export async function followLog(unit: string, path: string, viewer: Viewer): Promise<void> {
  for (let sent = ''; !viewer.signal.aborted; await sleep(INTERVAL)) {
    const stats = attempt(() => statSync(path));
    const version = `${stats?.ino} ${stats?.size}`;
    if (version === sent) continue;
    sent = version;
    const lines = (attempt(() => readTail(unit, path, LINES)) ?? []).map(({ time, stream, message }) => ({
      time,
      stream,
      text: displayText(message.subarray(0, LONGEST_LINE)) + (message.length > LONGEST_LINE ? '…' : ''),
    }));
    viewer.send({ type: 'log', lines } satisfies PageMessage);
    await viewer.drained();
  }
}
