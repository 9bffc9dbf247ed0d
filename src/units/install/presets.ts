import { join } from 'node:path';
import { listDirectory, matchesGlob } from '../../system/glob.ts';
import { readFact } from '../../system/host.ts';
import type { Layout } from '../../system/layout.ts';

export interface Preset {
  readonly action: 'enable' | 'disable' | 'ignore';
  /** For a template, the instances to enable. */
  readonly instances: readonly string[];
}

/** Returns a function that gives a unit's preset: that of the first line to match it, or else `enable`. */
export function readPresets({ presetDirectories }: Layout): (unit: string) => Preset {
  const files = new Map<string, string>();
  for (const directory of presetDirectories) {
    for (const name of listDirectory(directory)) {
      if (name.endsWith('.preset') && !files.has(name)) files.set(name, join(directory, name));
    }
  }
  const lines = [...files.keys()].sort().flatMap((name) => readFact(files.get(name) ?? '').split('\n'));
  const rules = lines.map((line) => line.trim().split(/\s+/));
  return (unit) => {
    for (const [action, pattern = '', ...instances] of rules) {
      const known = action === 'enable' || action === 'disable' || action === 'ignore';
      if (known && matchesGlob(unit, pattern)) return { action, instances };
    }
    return { action: 'enable', instances: [] };
  };
}
