import type { Exit } from '../../machines/service/outcome.ts';
import { signalName } from './signals.ts';

const numbered = (first: number, names: string): [string, number][] =>
  names.split(' ').flatMap((name, offset) => (name === '-' ? [] : [[name, first + offset]]));

/** The names of the LSB, of sysexits.h, and of systemd's 200 range. */
export const exitStatuses: ReadonlyMap<string, number> = new Map([
  ...numbered(0, 'SUCCESS FAILURE INVALIDARGUMENT NOTIMPLEMENTED NOPERMISSION NOTINSTALLED NOTCONFIGURED NOTRUNNING'),
  ...numbered(64, 'USAGE DATAERR NOINPUT NOUSER NOHOST UNAVAILABLE SOFTWARE OSERR OSFILE CANTCREAT IOERR TEMPFAIL'),
  ...numbered(76, 'PROTOCOL NOPERM CONFIG'),
  ...numbered(200, 'CHDIR NICE FDS EXEC MEMORY LIMITS OOM_ADJUST SIGNAL_MASK STDIN STDOUT CHROOT IOPRIO TIMERSLACK'),
  ...numbered(213, 'SECUREBITS SETSCHEDULER CPUAFFINITY GROUP USER CAPABILITIES CGROUP SETSID CONFIRM STDERR - PAM'),
  ...numbered(225, 'NETWORK NAMESPACE NO_NEW_PRIVILEGES SECCOMP SELINUX_CONTEXT PERSONALITY APPARMOR ADDRESS_FAMILIES'),
  ...numbered(233, 'RUNTIME_DIRECTORY - CHOWN SMACK_PROCESS_LABEL KEYRING STATE_DIRECTORY CACHE_DIRECTORY'),
  ...numbered(240, 'LOGS_DIRECTORY CONFIGURATION_DIRECTORY NUMA_POLICY CREDENTIALS BPF'),
  ['EXCEPTION', 255],
]);

/** Decodes what wait(2) gives. The status of another process's child can be unknown (-1), and counts as clean. */
export function exitFromWaitStatus(status: number): Exit {
  if (status < 0) return { code: 'exited', status: 0 };
  const signal = status & 0x7f;
  if (signal === 0) return { code: 'exited', status: (status >> 8) & 0xff };
  return { code: status & 0x80 ? 'dumped' : 'killed', status: signal };
}

/** The value of $EXIT_STATUS. */
export function exitStatusText({ code, status }: Exit): string {
  return code === 'exited' ? String(status) : signalName(status);
}

/** As `status` shows it: `code=exited, status=203/EXEC`. */
export function exitSummary({ code, status }: Exit): string {
  if (code !== 'exited') return `code=${code}, signal=${signalName(status)}`;
  const name = [...exitStatuses].find(([, number]) => number === status)?.[0];
  return `code=exited, status=${status}${name ? `/${name}` : ''}`;
}

/** As the end of a sentence about a process. */
export function describeExit({ code, status }: Exit): string {
  if (code === 'exited') return `exited with status ${status}`;
  return `was killed by SIG${signalName(status)}${code === 'dumped' ? ' and dumped core' : ''}`;
}
