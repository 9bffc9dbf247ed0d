import type { UnitOrder } from '../unit/protocol.ts';
import type { Process } from './context.ts';
import type { Exit, ServiceResult } from './outcome.ts';

export type Role = 'main' | 'control';

/** One sd_notify datagram. Durations are milliseconds. */
export interface Notification {
  readonly announce?: 'ready' | 'reloading' | 'stopping';
  /** RELOADING=1, not stamped earlier than the last ReloadSignal=. READY=1 may follow in the same datagram. */
  readonly answersReload?: boolean;
  /** Present only if it names a living process of this unit. */
  readonly mainPid?: number;
  readonly status?: string;
  readonly errno?: number;
  readonly watchdog?: 'ping' | 'trigger';
  readonly watchdogInterval?: number;
  readonly extendTimeout?: number;
  readonly store?: { readonly name: string; readonly poll: boolean };
  readonly removeStored?: string;
}

/** A descriptor that came with a datagram. `sameAs` is the oldest one held for the same open file. */
export interface ReceivedDescriptor {
  readonly number: number;
  readonly sameAs: number;
}

/** What happened to the unit's processes. */
export type ProcessEvent =
  | { type: `${Role}.started`; pid: number }
  | { type: 'main.executed' }
  /** `exit` is null if the process could not be started. `mainCandidate` is from PIDFile=, or else the guess. */
  | { type: `${Role}.exited`; exit: Exit | null; populated: boolean; mainCandidate: number | null }
  | { type: 'tree.emptied' }
  | { type: 'pidFile.read'; mainCandidate: number | null }
  | { type: 'notified'; sender: Role | 'other'; message: Notification; descriptors: readonly ReceivedDescriptor[] }
  | { type: 'descriptor.hungUp'; number: number }
  | { type: 'bus.acquired' | 'bus.lost' }
  | { type: 'bus.unreachable'; problem: string }
  /** `problem` is null for a healthy service. */
  | { type: 'probe.ended'; problem: string | null }
  /** The keeper has died. Its processes have been killed, and its descriptors are closed. */
  | { type: 'keeper.lost' };

/** What the chart raises for itself, once it has recorded one of the events above. */
type RaisedEvent =
  | { type: 'run.began' }
  | { type: 'step.empty' }
  | { type: `${Role}.ended`; result: ServiceResult; process: Process; mainCandidate: number | null }
  | { type: 'tree.empty' }
  | { type: 'kill.needless' }
  | { type: 'notify.mainPid'; mainCandidate: number }
  | { type: 'notify.ready' | 'notify.reloading' | 'notify.stopping' | 'notify.answeredReload' }
  | { type: 'notify.extendTimeout'; by: number }
  | { type: 'notify.watchdogInterval' }
  | { type: 'watchdog.arm' | 'watchdog.disarm' | 'watchdog.ping' | 'watchdog.missed' }
  | { type: 'hook.began' | 'hook.retry' }
  | { type: 'health.await' | 'health.ready' | 'health.watch' | 'health.stop' }
  | { type: 'idle.hold' };

export type ServiceEvent = UnitOrder | ProcessEvent | RaisedEvent;
