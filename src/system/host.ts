import { readFileSync } from 'node:fs';
import { attempt } from './errors.ts';

/** A small file of the system's, trimmed. Empty if it cannot be read. */
export function readFact(path: string): string {
  return attempt(() => readFileSync(path, 'utf8').trim()) ?? '';
}

/** A field of a file in the format of os-release(5). */
export function readField(text: string, name: string): string {
  const line = text.split('\n').find((candidate) => candidate.startsWith(`${name}=`));
  return line?.slice(name.length + 1).replace(/^(["'])(.*)\1$/, '$2') ?? '';
}

export function osRelease(field: string): string {
  return readField(readFact('/etc/os-release') || readFact('/usr/lib/os-release'), field);
}

export const machineId = (): string => readFact('/etc/machine-id');
export const bootId = (): string => readFact('/proc/sys/kernel/random/boot_id').replaceAll('-', '');

/** In systemd's spelling. */
export function architecture(): string {
  const spellings: Record<string, string> = { x64: 'x86-64', ia32: 'x86' };
  return spellings[process.arch] ?? process.arch;
}

/** It is known by its command line, since under `--as-systemd` it has systemd's name. */
export function isRootKeeper(pid: number): boolean {
  return /\/keeper[^/\0]*\0root\0/.test(readFact(`/proc/${pid}/cmdline`));
}

export function systemdIsInit(): boolean {
  return readFact('/proc/1/comm') === 'systemd' && !isRootKeeper(1);
}

/** Milliseconds of CLOCK_MONOTONIC, which every process shares and which no change of the date moves. */
export function monotonicNow(): number {
  return Number(process.hrtime.bigint() / 1000n) / 1000;
}
