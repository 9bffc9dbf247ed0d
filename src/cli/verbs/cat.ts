import { printable } from '../../system/bytes.ts';
import { isGlob } from '../../system/glob.ts';
import { formatProblem } from '../../units/problem.ts';
import { printBlocks } from '../io.ts';
import { matcherFor, unitName } from '../names.ts';
import { paint } from '../output/colour.ts';
import type { Verb } from '../verb.ts';

export const cat: Verb = {
  kind: 'files',
  usage: 'cat <unit..>',
  summary: 'Print the files of units, with their drop-ins',
  examples: { 'cat nginx': 'See every setting, and where it comes from' },
  heeds: ['root'],
  run({ args, io, catalog, daemon }) {
    const known = (): string[] =>
      [...new Set([...catalog.index.entries.keys(), ...(daemon?.supervisor.loadedUnits() ?? [])])].sort();
    const names = args.flatMap((text) => (isGlob(text) ? known().filter(matcherFor([text])) : unitName(text)));
    const blocks: string[][] = [];
    const complaints: string[] = [];
    for (const { name, sources } of names.map((other) => catalog.read(other))) {
      if (sources.state === 'not-found') complaints.push(`No files found for ${name}.`);
      else if (sources.state !== 'found') blocks.push([`# Unit ${name} is masked.`]);
      complaints.push(...sources.problems.filter(({ severity }) => severity === 'error').map(formatProblem));
      for (const { path, text } of sources.files) {
        blocks.push([paint(io, 'blue', `# ${printable(path)}`), ...text.replace(/\n$/, '').split('\n').map(printable)]);
      }
    }
    printBlocks(io, blocks);
    for (const complaint of complaints) io.err(`${printable(complaint)}\n`);
    return complaints.length > 0 ? 1 : 0;
  },
};
