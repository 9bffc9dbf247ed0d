import { matchesGlob } from '../../system/glob.ts';
import { readFact } from '../../system/host.ts';
import type { Layout } from '../../system/layout.ts';
import { layeredFiles } from '../../system/search-path.ts';

export interface Preset {
  readonly action: 'enable' | 'disable' | 'ignore';
  /** For a template, the instances to enable. */
  readonly instances: readonly string[];
}

/** Returns a function that gives a unit's preset: that of the first line to match it, or else `enable`. */
export function readPresets({ presetDirectories }: Layout): (unit: string) => Preset {
  const files = layeredFiles(presetDirectories, (name) => name.endsWith('.preset'));
  const lines = files.flatMap(([, path]) => readFact(path).split('\n'));
  const rules = lines.map((line) => line.trim().split(/\s+/));
  return (unit) => {
    for (const [action, pattern = '', ...instances] of rules) {
      const known = action === 'enable' || action === 'disable' || action === 'ignore';
      if (known && matchesGlob(unit, pattern)) return { action, instances };
    }
    return { action: 'enable', instances: [] };
  };
}
