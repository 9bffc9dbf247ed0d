import { STANDARD_PATH } from '../system/accounts.ts';
import { matchesGlob } from '../system/glob.ts';
import { readFact } from '../system/host.ts';
import type { Environment, Layout } from '../system/layout.ts';
import type { ManagerConfig } from '../units/manager-config.ts';
import { parseEnvironmentFile } from '../units/syntax/environment-file.ts';
import { splitAssignment } from '../units/syntax/variables.ts';

/** What another supervisor said to the daemon is not for the daemon's services. */
const FOR_THE_DAEMON =
  /^(NOTIFY_SOCKET|LISTEN_\w+|WATCHDOG_\w+|INVOCATION_ID|MAINPID|SYSTEMD_EXEC_PID|JOURNAL_STREAM)$/;

/** The variables that every service gets, before those of `set-environment`. */
export function baseEnvironment(layout: Layout, config: ManagerConfig, inherited: Environment): Map<string, string> {
  const locale = readFact('/etc/locale.conf') || readFact('/etc/default/locale');
  const variables = new Map([
    ['PATH', STANDARD_PATH.join(':')],
    ['LANG', 'C.UTF-8'],
    ...[...parseEnvironmentFile(locale, '').variables].filter(([name]) => /^(LANG|LC_)/.test(name)),
  ]);
  // With these, a service that runs `tend` or `systemctl` reaches this daemon and no other.
  const patterns = layout.userMode ? ['*'] : ['TEND_RUNTIME_DIR', ...config.passEnvironment];
  for (const [name, value] of inheritable(inherited, patterns)) variables.set(name, value);
  for (const assignment of config.environment) variables.set(...splitAssignment(assignment));
  return variables;
}

/** Those of the daemon's variables that match a pattern, and that are a service's business. */
export function inheritable(inherited: Environment, patterns: readonly string[]): [string, string][] {
  const isWanted = (name: string): boolean =>
    !FOR_THE_DAEMON.test(name) && patterns.some((pattern) => matchesGlob(name, pattern));
  return Object.entries(inherited).flatMap(([name, value = '']) =>
    isWanted(name) ? [[name, value] as [string, string]] : [],
  );
}
