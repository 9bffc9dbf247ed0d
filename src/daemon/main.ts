// The daemon's process. The root keeper starts it, with their socket as descriptor 3, and starts it again if it dies.
import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import { wantsColour } from '../cli/output/colour.ts';
import { helpFor, parseCall } from '../cli/parse.ts';
import type { Call, SystemctlFlags } from '../cli/verb.ts';
import { daemon, type daemonFlags } from '../cli/verbs/daemon.ts';
import { KeeperConnection } from '../runtime/keeper/connection.ts';
import { printable } from '../system/bytes.ts';
import { UserError } from '../system/errors.ts';
import { findLayout } from '../system/layout.ts';
import { splitHostPort } from '../units/values/address.ts';
import { planBoot } from './boot.ts';
import { runDaemon } from './daemon.ts';

function refuseAddress(text: string): never {
  throw new UserError(`--metrics=${text}: use HOST:PORT, such as 127.0.0.1:9100`);
}

const words = process.argv.slice(2);
const socket = new Socket({ fd: 3 });
const connection = new KeeperConnection(socket);
// Without the root keeper there are no services either: each keeper kills its own.
socket.on('error', () => process.exit(1)).on('close', () => process.exit(1));
// Node would open its debugger.
process.on('SIGUSR1', () => undefined);

async function main(): Promise<void> {
  const { args, flags } = parseCall(daemon, words.toSpliced(words.indexOf('daemon'), 1)) as Call<
    typeof daemonFlags & SystemctlFlags
  >;
  if (flags.help) {
    writeSync(1, `${await helpFor(daemon)}\n`);
    process.exit(0);
  }
  const { env } = process;
  const configFile = flags.config === undefined ? undefined : resolve(flags.config);
  const status = await runDaemon(
    {
      layout: findLayout(env, flags),
      env,
      plan: planBoot(args, flags['exit-with']),
      console: flags.console ?? 'text',
      colour: wantsColour(env),
      asSystemd: Boolean(flags['as-systemd']),
      configFile,
      metrics: flags.metrics === undefined ? null : (splitHostPort(flags.metrics) ?? refuseAddress(flags.metrics)),
      sessionFifo: flags.session === undefined ? null : resolve(flags.session),
    },
    connection,
  );
  // The root keeper ends this process, since a thread that is stuck on the console would keep process.exit() waiting.
  if (status === null) connection.tell('replace');
  else connection.tell('exit', status);
}

main().catch((error: unknown) => {
  if (!(error instanceof UserError)) throw error;
  writeSync(2, `tend: ${printable(error.message)}\n`);
  process.exit(error.status);
});
