import { toBytes } from './bytes.ts';
import { UserError } from './errors.ts';

// The one wire format between the daemon, its keepers and its clients. docs/keeper.md describes it.
const HEADER = 4;
export const LARGEST_FRAME = 16 * 1024 * 1024;

export type Field = string | number | Buffer;

export function encodeFrame(fields: readonly Field[]): Buffer {
  const parts = fields.map((field) => (Buffer.isBuffer(field) ? field : toBytes(String(field))));
  const size = parts.reduce((sum, part) => sum + HEADER + part.length + 1, 0);
  if (size > LARGEST_FRAME) throw new UserError('the message is larger than 16 MiB');
  const frame = Buffer.allocUnsafe(HEADER + size);
  let at = frame.writeUInt32LE(size);
  for (const part of parts) {
    at = frame.writeUInt32LE(part.length, at);
    at = frame.writeUInt8(0, at + part.copy(frame, at));
  }
  return frame;
}

/** Cuts a stream into frames. It throws on what cannot be one, after which the stream is of no use. */
export class FrameReader {
  readonly #limit: number;
  #chunks: Buffer[] = [];
  #size = 0;
  #needed = HEADER;

  constructor(limit = LARGEST_FRAME) {
    this.#limit = limit;
  }

  read(chunk: Buffer): Buffer[][] {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size < this.#needed) return [];
    let rest = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    const frames: Buffer[][] = [];
    for (;;) {
      this.#needed = HEADER + (rest.length < HEADER ? 0 : rest.readUInt32LE());
      if (this.#needed > HEADER + this.#limit) throw new UserError(`the message is larger than ${this.#limit} bytes`);
      if (rest.length < this.#needed) break;
      frames.push(splitFields(rest.subarray(HEADER, this.#needed)));
      rest = rest.subarray(this.#needed);
    }
    this.#chunks = rest.length > 0 ? [rest] : [];
    this.#size = rest.length;
    return frames;
  }
}

function splitFields(body: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = 0; at < body.length;) {
    const end = at + HEADER > body.length ? Infinity : at + HEADER + body.readUInt32LE(at);
    if (body[end] !== 0) throw new UserError('the message is malformed');
    fields.push(body.subarray(at + HEADER, end));
    at = end + 1;
  }
  return fields;
}
