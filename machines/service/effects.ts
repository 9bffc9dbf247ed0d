import type { Probe } from './config.ts';
import type { Process, ServiceContext } from './context.ts';

/** What the chart asks of the world. It emits these, and learns what came of them through process events. */
export type ServiceEffect =
  | { type: 'beginRun' }
  /** `hold` keeps the process from executing its program until it gets SIGCONT. */
  | { type: 'spawn'; process: Process; context: ServiceContext; hold: boolean }
  | { type: 'adopt'; id: number; pid: number }
  /** Each signal in turn goes to the processes with these ids, and with `wholeTree` then to all the others. */
  | { type: 'signal'; signals: readonly number[]; ids: readonly number[]; wholeTree: boolean }
  | { type: 'signalReload'; signal: number; id: number }
  | { type: 'readPidFile' }
  | { type: 'watchBusName' | 'unwatchBusName' }
  /** For a probe that is not a command. Beginning one calls off the one before. */
  | { type: 'probe'; id: number; probe: Probe }
  | { type: 'cancelProbe' }
  | { type: 'removePidFile'; path: string }
  | { type: 'removeRuntimeDirectories'; context: ServiceContext }
  | { type: 'watchDescriptors' | 'closeDescriptors'; numbers: readonly number[] }
  /** The pending timers with these delays must not fire sooner than `by` from now. */
  | { type: 'postpone'; delays: readonly string[]; by: number }
  | { type: 'warn'; message: string };
