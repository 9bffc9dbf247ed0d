import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listDirectory } from '../system/glob.ts';
import { readFact } from '../system/host.ts';
import type { Layout } from '../system/layout.ts';

/** The version of what the state directory holds. docs/logs.md describes it. */
const STORED_VERSION = 1;
/** Leaves room in a file's name for `.log.99`. */
const LONGEST_STEM = 248;

export const logDirectory = ({ stateDirectory }: Pick<Layout, 'stateDirectory'>): string =>
  join(stateDirectory, 'logs');

export function logPath(layout: Pick<Layout, 'stateDirectory'>, unit: string): string {
  const digest = (): string => createHash('sha256').update(unit).digest('hex').slice(0, 32);
  const stem = unit.length <= LONGEST_STEM ? unit : `${digest()}-${unit.slice(-200)}`;
  return join(logDirectory(layout), `${stem}.log`);
}

/** A unit that names its own log file has a pointer to it beside where its log would be. */
const pointerPath = (layout: Pick<Layout, 'stateDirectory'>, unit: string): string =>
  logPath(layout, unit).replace(/log$/, 'path');

export function pointLogAt(layout: Layout, unit: string, file: string | null): void {
  const pointer = pointerPath(layout, unit);
  if (file === null) return existsSync(pointer) ? rmSync(pointer) : undefined;
  mkdirSync(dirname(file), { recursive: true });
  if (readFact(pointer) !== file) writeFileSync(pointer, `${file}\n`);
}

/** Where a unit's lines went last. */
export function findLog(layout: Pick<Layout, 'stateDirectory'>, unit: string): string {
  return readFact(pointerPath(layout, unit)) || logPath(layout, unit);
}

/** The units that have a log, now or from earlier. */
export function loggedUnits(layout: Pick<Layout, 'stateDirectory'>): string[] {
  const stems = listDirectory(logDirectory(layout)).flatMap(
    (name) => /^(.+)\.(path|log(\.\d+)?)$/.exec(name)?.[1] ?? [],
  );
  return [...new Set(stems)];
}

export function prepareLogDirectory(layout: Layout): void {
  mkdirSync(layout.stateDirectory, { recursive: true });
  mkdirSync(logDirectory(layout), { recursive: true, mode: 0o700 });
  const marker = join(layout.stateDirectory, 'version');
  if (readFact(marker) === '') writeFileSync(marker, `${STORED_VERSION}\n`);
}
