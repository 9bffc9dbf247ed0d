import type { Duplex } from 'node:stream';
import { encodeFrame, FrameReader, type Field } from '../../system/frames.ts';
import { decodeEvent, type Attached, type KeeperEvent } from './events.ts';

export const KEEPER_PROTOCOL_VERSION = 1;

/** A request that the root keeper carries out once, however often it is sent. */
export type Request = readonly [id: number, unit: string, verb: string, ...fields: (string | number)[]];

/** The daemon's end of its socket to the root keeper. */
export class KeeperConnection {
  readonly #socket: Duplex;
  readonly #reader = new FrameReader();
  #early: KeeperEvent[] = [];
  #deliver = (event: KeeperEvent): void => void this.#early.push(event);
  #onAttached?: (attached: Attached) => void;

  constructor(socket: Duplex) {
    this.#socket = socket;
    socket.on('data', (chunk: Buffer) => {
      for (const event of this.#reader.read(chunk).map(decodeEvent)) {
        if (event.news?.kind === 'attached') this.#onAttached?.(event.news);
        else this.#deliver(event);
      }
    });
  }

  attach(lockPath: string): Promise<Attached> {
    this.tell('attach', lockPath);
    return new Promise((resolve) => (this.#onAttached = resolve));
  }

  /** Hands over the events that have come since `attach`, and each later one. Null holds them back again. */
  listen(deliver: ((event: KeeperEvent) => void) | null): void {
    this.#deliver = deliver ?? ((event) => void this.#early.push(event));
    for (const event of this.#early.splice(0)) this.#deliver(event);
  }

  /** Calls `done` once the requests are in the socket, from where the keeper reads them even if the daemon dies. */
  send(requests: readonly Request[], done?: () => void): void {
    this.#socket.write(Buffer.concat(requests.map(encodeFrame)), done);
  }

  /** For the root keeper's own verbs, which are safe to repeat and so need no id. */
  tell(verb: string, ...fields: Field[]): void {
    this.#socket.write(encodeFrame([0, '', verb, ...fields]));
  }
}
