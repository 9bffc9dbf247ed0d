import { mkdirSync, rmdirSync } from 'node:fs';
import { prepareLogDirectory } from '../logs/files.ts';
import type { KeeperConnection } from '../runtime/keeper/connection.ts';
import { attempt, describeError } from '../system/errors.ts';
import type { Layout } from '../system/layout.ts';

const SYSTEMD_MARKER = '/run/systemd/system';

/** Makes what the daemon needs outside its runtime directory. Returns what is worth telling: none of it is fatal. */
export function prepareSystem(layout: Layout, asSystemd: boolean, connection: KeeperConnection): string[] {
  const messages: string[] = [];
  const tryTo = (what: string, work: () => unknown): void => {
    try {
      work();
    } catch (error) {
      messages.push(`Cannot ${what}: ${describeError(error)}`);
    }
  };
  if (layout.leftToSystemd)
    messages.push('systemd is PID 1, so its unit directories are left out: two managers must not run the same units.');
  tryTo(`keep logs in ${layout.stateDirectory}`, () => prepareLogDirectory(layout));
  if (asSystemd) tryTo(`create ${SYSTEMD_MARKER}`, () => mkdirSync(SYSTEMD_MARKER, { recursive: true }));
  // Ansible goes by the name of PID 1.
  if (asSystemd && process.ppid === 1) connection.tell('name', 'systemd');
  return messages;
}

export function removeSystemdMarker(): void {
  attempt(() => rmdirSync(SYSTEMD_MARKER));
}
