import { machines } from '../../machines/all.ts';
import { toConfig } from '../diagrams/json.ts';
import { pageFiles } from './assets.ts';
import { follow, type DaemonAddress } from './follow.ts';
import type { Site } from './server.ts';
import { statelyTranslator } from './stately-translator.ts';
import type { Viewer } from './viewer.ts';

/** The library's own server is not used: it listens on every interface, and a late viewer never gets the charts. */
export function statelySite(daemon: DaemonAddress, page: URL, patterns: readonly string[]): Site {
  const definitions = new Map(
    Object.values(machines).map((machine) => [machine.id, JSON.stringify(toConfig(machine))]),
  );
  const stream = (viewer: Viewer): Promise<void> =>
    follow(daemon, ['actors', ...patterns], viewer, { message: statelyTranslator(viewer.send, definitions) });
  return {
    files: pageFiles('bridge', { page: page.href }),
    channels: new Map([['stream', stream]]),
    framed: page.origin,
  };
}
