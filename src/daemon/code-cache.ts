// Compiling the daemon's bundle would delay every start, so the build stores V8's bytecode beside it.
import { readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const cacheOf = (file: string): string => `${file}.cache`;

/**
 * The first line of a cache. V8 checks only its own version, its flags and the length of the source, and would run
 * bytecode that is damaged, or that belongs to another text.
 */
function seal(source: Buffer, bytecode: Buffer): string {
  return `${process.version} ${process.arch} ${crc32(source)} ${crc32(bytecode)}\n`;
}

/** The cache serves only a process with the V8 flags of this one. */
export function writeCache(file: string): void {
  const source = readFileSync(file);
  // A function is otherwise compiled at its first call, and would be missing from the cache.
  setFlagsFromString('--no-lazy');
  const script = new Script(source.toString(), { filename: file });
  setFlagsFromString('--lazy');
  const bytecode = script.createCachedData();
  writeFileSync(cacheOf(file), Buffer.concat([Buffer.from(seal(source, bytecode)), bytecode]));
}

/** Takes the bytecode from the cache if that fits this file and this Node, and from the source if not. */
export function compile(file: string): Script {
  const source = readFileSync(file);
  return new Script(source.toString(), { filename: file, cachedData: readCache(file, source) });
}

function readCache(file: string, source: Buffer): Buffer | undefined {
  let cache: Buffer;
  try {
    cache = readFileSync(cacheOf(file));
  } catch {
    return undefined;
  }
  const start = cache.indexOf('\n') + 1;
  const bytecode = cache.subarray(start);
  return cache.toString('latin1', 0, start) === seal(source, bytecode) ? bytecode : undefined;
}
