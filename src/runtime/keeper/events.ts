import type { ReceivedDescriptor } from '../../../machines/service/events.ts';

export type Stream = 'stdout' | 'stderr' | 'tend';

export interface Attached {
  readonly kind: 'attached';
  readonly version: number;
  /** Why the runtime directory's lock could not be taken, or 0. */
  readonly lockErrno: number;
  /** How many daemons this root keeper had before, and how the last of them ended. */
  readonly predecessors: number;
  readonly lastWaitStatus: number;
  readonly lastRequest: number;
  /** The units that have a keeper. */
  readonly units: readonly string[];
}

/** `lastSpawn` is the last `spawn` that the keeper had seen, so the tree may be about to fill again. */
export type ProcessNews =
  | { kind: 'started'; id: number; pid: number }
  | { kind: 'unstarted'; id: number; errno: number; populated: boolean; lastSpawn: number }
  | { kind: 'executed'; id: number }
  | { kind: 'exited'; id: number; pid: number; waitStatus: number; populated: boolean; lastSpawn: number }
  | { kind: 'empty'; lastSpawn: number }
  | { kind: 'notify'; id: number; pid: number; text: Buffer; descriptors: ReceivedDescriptor[] }
  | { kind: 'hangup'; number: number };

export type ListenerNews =
  | { kind: 'held'; number: number; errno: number }
  | { kind: 'readable' }
  | { kind: 'accepted'; number: number; errno: number; peer: Buffer };

export interface SignalNews {
  readonly kind: 'signal';
  readonly signal: number;
  readonly sender: number;
  /** When it reached the root keeper, in monotonic milliseconds. */
  readonly at: number;
}

export interface OutputNews {
  readonly kind: 'output';
  readonly stream: Stream;
  readonly time: string;
  /** Lines before these that went to the log only, because the daemon was behind. */
  readonly skipped: number;
  readonly text: Buffer;
}

export type News =
  | Attached
  | ProcessNews
  | ListenerNews
  | OutputNews
  | { kind: 'clock-set' }
  | SignalNews
  | { kind: 'opened'; pid: number }
  /** With an errno, the keeper could not be forked. Without, it has died. */
  | { kind: 'lost'; errno: number }
  | { kind: 'dropped'; count: number; errno: number }
  | { kind: 'flushed'; token: number };

export interface KeeperEvent {
  readonly number: number;
  /** Empty for the root keeper. */
  readonly unit: string;
  /** Undefined for a kind that a later keeper has added. */
  readonly news: News | undefined;
}

export function decodeEvent([number, unit, kind, ...fields]: readonly Buffer[]): KeeperEvent {
  return { number: Number(number?.toString()), unit: String(unit), news: decodeNews(String(kind), fields) };
}

function decodeNews(kind: string, fields: Buffer[]): News | undefined {
  const bytes = (): Buffer => fields.shift() ?? Buffer.alloc(0);
  const int = (): number => Number(bytes().toString('latin1'));
  switch (kind) {
    case 'attached': {
      const facts = {
        version: int(),
        lockErrno: int(),
        predecessors: int(),
        lastWaitStatus: int(),
        lastRequest: int(),
      };
      return { kind, ...facts, units: fields.map(String) };
    }
    case 'signal':
      return { kind, signal: int(), sender: int(), at: int() };
    case 'opened':
      return { kind, pid: int() };
    case 'lost':
      return { kind, errno: int() };
    case 'started':
      return { kind, id: int(), pid: int() };
    case 'unstarted': {
      const id = int();
      return { kind, id, errno: int(), populated: int() !== 0, lastSpawn: id };
    }
    case 'executed':
      return { kind, id: int() };
    case 'exited':
      return { kind, id: int(), pid: int(), waitStatus: int(), populated: int() !== 0, lastSpawn: int() };
    case 'empty':
      return { kind, lastSpawn: int() };
    case 'notify': {
      const datagram = { id: int(), pid: int(), text: bytes() };
      const descriptors = Array.from({ length: fields.length / 2 }, () => ({ number: int(), sameAs: int() }));
      return { kind, ...datagram, descriptors };
    }
    case 'held':
      return { kind, number: int(), errno: int() };
    case 'accepted':
      return { kind, number: int(), errno: int(), peer: bytes() };
    case 'readable':
    case 'clock-set':
      return { kind };
    case 'hangup':
      return { kind, number: int() };
    case 'output':
      return { kind, stream: String(bytes()) as Stream, time: String(bytes()), skipped: int(), text: bytes() };
    case 'dropped':
      return { kind, count: int(), errno: int() };
    case 'flushed':
      return { kind, token: int() };
    default:
      return undefined;
  }
}
