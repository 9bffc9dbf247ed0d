import type { Notification } from '../../machines/service/events.ts';
import { fromBytes } from '../system/bytes.ts';
import { readFact } from '../system/host.ts';
import { inspectProcess } from '../system/processes.ts';
import { splitAssignment } from '../units/syntax/variables.ts';

export interface NotifySurroundings {
  isOwnProcess(pid: number): boolean;
  /** When ReloadSignal= was last sent, in milliseconds of CLOCK_MONOTONIC. */
  readonly reloadSignalledAt: number;
}

/** Reads an sd_notify datagram. What is unknown or malformed is left out, as the protocol asks. */
export function parseNotification(datagram: Buffer, surroundings: NotifySurroundings): Notification {
  const lines = fromBytes(datagram)
    .replace(/\0$/, '')
    .split(/[\r\n]+/);
  // A barrier must come alone, and says nothing: closing its descriptor is the answer.
  if (lines.includes('BARRIER=1') || lines.some((line) => line.includes('\0'))) return {};
  const first = new Map(lines.toReversed().map(splitAssignment));
  const number = (name: string): number | undefined =>
    /^\d{1,20}$/.test(first.get(name) ?? '') ? Number(first.get(name)) : undefined;
  const milliseconds = (name: string): number | undefined => {
    const microseconds = number(name);
    return microseconds === undefined ? undefined : microseconds >= 2 ** 63 ? Infinity : microseconds / 1000;
  };

  const announced = lines.findLast((line) => /^(READY|RELOADING|STOPPING)=1$/.test(line));
  const interval = milliseconds('WATCHDOG_USEC');
  const mainPid = number('MAINPID');
  const name = /^[ -9;-~]{1,255}$/.exec(first.get('FDNAME') ?? '')?.[0];
  const removes = lines.includes('FDSTOREREMOVE=1');
  const isFresh = (milliseconds('MONOTONIC_USEC') ?? Infinity) >= surroundings.reloadSignalledAt;
  const message: Notification = {
    announce: announced?.slice(0, -2).toLowerCase() as Notification['announce'],
    answersReload: (lines.includes('RELOADING=1') && isFresh) || undefined,
    mainPid: mainPid && surroundings.isOwnProcess(mainPid) ? mainPid : undefined,
    status: first.get('STATUS'),
    errno: number('ERRNO'),
    watchdog: lines.includes('WATCHDOG=trigger') ? 'trigger' : lines.includes('WATCHDOG=1') ? 'ping' : undefined,
    watchdogInterval: interval === Infinity ? 0 : interval,
    extendTimeout: milliseconds('EXTEND_TIMEOUT_USEC'),
    store:
      lines.includes('FDSTORE=1') && !removes
        ? { name: name ?? 'stored', poll: first.get('FDPOLL') !== '0' }
        : undefined,
    removeStored: removes ? name : undefined,
  };
  return Object.fromEntries(Object.entries(message).filter(([, value]) => value !== undefined));
}

/**
 * Whether a datagram counts as the main process's. The keeper may not have heard yet which that is. And as root,
 * `systemd-notify` speaks for its parent, which in a container it has no capability to tell the kernel.
 */
export function speaksFor(main: number, sender: number, datagram: Buffer): boolean {
  if (sender === main) return true;
  const isRoot = (): boolean => /^Uid:\t0\t/m.test(readFact(`/proc/${sender}/status`));
  return datagram.includes('X_TEND_FOR_PARENT=1') && inspectProcess(sender)?.parent === main && isRoot();
}
