import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { execa } from 'execa';
import fc from 'fast-check';
import { compiler, root } from '../../src/build/tools.js';
import { UserError } from '../../src/system/errors.ts';
import { encodeFrame, FrameReader, LARGEST_FRAME } from '../../src/system/frames.ts';
import { needs } from '../support/needs.js';
import { seed } from '../support/random.js';
import { setUp } from '../support/tend.js';

const STREAMS = 10_000;

const bytes = fc.uint8Array({ maxLength: 24 }).map((array) => Buffer.from(array));
const number = fc.bigInt({ min: -(2n ** 70n), max: 2n ** 70n }).map((value) => Buffer.from(String(value)));
const frames = fc.array(fc.array(fc.oneof(bytes, number), { maxLength: 4 }), { maxLength: 4 });
const cuts = fc.array(fc.integer({ min: 1, max: 40 }));
const edgeSizes = [0, 1, 3, 4, 5, LARGEST_FRAME, LARGEST_FRAME + 1, 2 ** 31, 2 ** 32 - 5, 2 ** 32 - 1];
const damage = fc.record({
  at: fc.oneof(fc.constantFrom(0, 4), fc.nat()),
  removed: fc.constantFrom(0, 1, 4, 4),
  added: fc.oneof(bytes, fc.oneof(fc.constantFrom(...edgeSizes), fc.nat(60)).map(uint32)),
});

/** Good frames with up to three faults, cut into chunks. */
const streams = fc.tuple(frames, fc.array(damage, { maxLength: 3 }), cuts).map(([list, faults, sizes]) => {
  const damaged = faults.reduce(
    (stream, { at, removed, added }) => {
      const start = at % (stream.length + 1);
      return Buffer.concat([stream.subarray(0, start), added, stream.subarray(start + removed)]);
    },
    Buffer.concat(list.map(encodeFrame)),
  );
  return cut(damaged, sizes);
});

test('frames arrive whole, however the stream is cut', () => {
  const property = fc.property(frames, cuts, (list, sizes) => {
    const reader = new FrameReader();
    const chunks = cut(Buffer.concat(list.map(encodeFrame)), sizes);
    assert.deepEqual(
      chunks.flatMap((chunk) => reader.read(chunk)),
      list,
    );
  });
  fc.assert(property, { seed, numRuns: 1000 });
});

test('a frame over the limit is refused by its header alone', () => {
  assert.deepEqual(new FrameReader().read(uint32(LARGEST_FRAME)), []);
  assert.throws(() => new FrameReader().read(uint32(LARGEST_FRAME + 1)), UserError);
  assert.throws(() => encodeFrame([Buffer.alloc(LARGEST_FRAME)]), UserError);
});

test('the sanitized keeper and the daemon read damaged streams alike', needs(compiler), async (t) => {
  const harness = setUp(t).path('frame-reader');
  const flags = ['-D_GNU_SOURCE', '-g', '-O1', '-I.', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
  const sources = [join(root, 'test/keeper/frame-reader.c'), 'frame.c', 'buffer.c', 'system.c'];
  await execa(compiler, [...flags, '-o', harness, ...sources], { cwd: join(root, 'src/keeper') });

  const samples = fc.sample(streams, { seed, numRuns: STREAMS });
  const input = samples.flatMap((chunks) => [...chunks.flatMap((chunk) => [uint32(chunk.length), chunk]), uint32(0)]);
  const { stdout: lines, stderr } = await execa(harness, { input: Buffer.concat(input), lines: true });
  assert.deepEqual([stderr, lines.length], [[], STREAMS]);
  for (const [index, chunks] of samples.entries()) {
    assert.equal(lines[index], readInNode(Buffer.concat(chunks)), Buffer.concat(chunks).toString('hex'));
  }
  const malformed = lines.filter((line) => line.endsWith('malformed')).length;
  assert.ok(malformed > STREAMS / 5 && malformed < STREAMS * 0.8, `${malformed} streams are malformed`);
});

/** Byte by byte, since a chunk with a fault gives none of its frames. */
function readInNode(stream) {
  const reader = new FrameReader();
  let line = '';
  try {
    for (let at = 0; at < stream.length; at++) {
      for (const fields of reader.read(stream.subarray(at, at + 1))) line += `${encodeFrame(fields).toString('hex')} `;
    }
    return `${line}sound`;
  } catch (error) {
    assert.ok(error instanceof UserError, error);
    return `${line}malformed`;
  }
}

function uint32(value) {
  const buffer = Buffer.alloc(4);
  buffer.writeUInt32LE(value);
  return buffer;
}

function cut(stream, sizes) {
  let at = 0;
  return [...sizes, stream.length].map((size) => stream.subarray(at, (at += size))).filter(({ length }) => length > 0);
}
