import type { ActivatorContext, ActivatorEvent } from '../unit/activator.ts';
import type { Listener, SocketConfig } from './config.ts';

export interface Peer {
  readonly host: string;
  readonly port: number;
}

/** Descriptors are known by the numbers under which the unit's keeper holds them. */
export interface Connection {
  readonly number: number;
  readonly unit: string;
  readonly peer: Peer | null;
}

export interface SocketContext extends ActivatorContext<SocketConfig> {
  /** The listeners that are still to be opened. The first is under way. */
  readonly pending: readonly Listener[];
  readonly held: readonly number[];
  readonly connections: readonly Connection[];
  readonly accepted: number;
  readonly refused: number;
}

export type SocketEvent =
  | ActivatorEvent
  /** A USB function's endpoints exist only once it has been described, so they come as `more`. */
  | { type: 'listener.opened'; number: number; more: readonly Listener[] }
  | { type: 'listener.failed'; problem: string }
  | { type: 'listener.readable' }
  | { type: 'listeners.closed' }
  /** `label` tells the connection's instance from those of an earlier run of the socket. */
  | { type: 'connection.accepted'; number: number; peer: Peer | null; label: string }
  | { type: 'connection.ended'; number: number }
  | { type: 'keeper.lost' };

/** The keeper answers `await` and `accept` once for each descriptor. */
export type SocketEffect =
  | { type: 'open'; listener: Listener }
  | { type: 'await' | 'accept' | 'close' | 'closeAll'; numbers: readonly number[] }
  | { type: 'startInstance'; unit: string }
  | { type: 'warn'; message: string };
