import { existsSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BootPlan } from '../daemon/boot.ts';
import type { Supervisor } from '../runtime/supervisor.ts';
import { describeError } from '../system/errors.ts';
import { listDirectory } from '../system/glob.ts';
import type { Environment, Layout } from '../system/layout.ts';
import { parseName } from '../units/name.ts';
import { findScripts, SESSION_TARGET, writeSessionUnits } from './scripts.ts';

const directoryOf = ({ runtimeDirectory }: Layout): string => join(runtimeDirectory, 'session');

/** Adds a login's scripts to what the daemon starts. A daemon that takes over from another keeps that one's. */
export function planSession(
  plan: BootPlan,
  layout: Layout,
  env: Environment,
  { isFirst }: { isFirst: boolean },
): BootPlan {
  const directory = directoryOf(layout);
  const searchPath = env.USER_SESSION_PATH ?? `${layout.home}/.user_session.d:/etc/user_session.d`;
  if (isFirst || !existsSync(join(directory, SESSION_TARGET))) writeSessionUnits(directory, findScripts(searchPath));
  const files = listDirectory(directory)
    .filter(parseName)
    .map((name) => join(directory, name));
  return { ...plan, units: [SESSION_TARGET, ...plan.units], files: [...plan.files, ...files] };
}

/** Once the scripts have returned, tells turnstiled where the daemon is, which is all that `suss ready` needs. */
export async function announceSession(supervisor: Supervisor, fifo: string): Promise<void> {
  const { layout, events } = supervisor;
  const marker = join(directoryOf(layout), 'announced');
  if (existsSync(marker)) return;
  await supervisor.until(() => supervisor.view(SESSION_TARGET).activeState === 'active', new AbortController().signal);
  try {
    await writeFile(fifo, layout.runtimeDirectory);
    writeFileSync(marker, '');
  } catch (error) {
    events.emit('warning', null, `Cannot tell turnstiled through ${fifo}: ${describeError(error)}`);
  }
}
