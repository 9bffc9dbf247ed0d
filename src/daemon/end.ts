import { setTimeout as sleep } from 'node:timers/promises';
import type { Ending } from '../../machines/manager/effects.ts';
import { SIGNAL } from '../../machines/service/outcome.ts';
import type { Supervisor } from '../runtime/supervisor.ts';

/** A keeper that has been stopped, or is stuck on its disk, must not keep the daemon. */
const KEEPER_PATIENCE = 3000;

/** Once the manager has stopped: kills what is left, and runs the command that tend.conf names for this ending. */
export async function finishEnding(supervisor: Supervisor, { kind, argument }: Ending): Promise<void> {
  const { engine, events } = supervisor;
  engine.signalEverything(SIGNAL.KILL);
  await Promise.race([supervisor.flush(), sleep(KEEPER_PATIENCE)]);
  const [program, ...args] = engine.config.endCommands[kind] ?? [];
  if (program === undefined) return;
  const { execa } = await import('execa');
  const extra = kind === 'reboot' && argument ? [argument] : [];
  const { failed, shortMessage } = await execa(program, [...args, ...extra], {
    stdio: ['ignore', 'inherit', 'inherit'],
    reject: false,
  });
  if (failed) events.emit('warning', null, `The command for ${kind} in tend.conf failed. ${shortMessage}`);
}
