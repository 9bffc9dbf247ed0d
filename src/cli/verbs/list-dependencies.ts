import type { Relation } from '../../../machines/unit/definition.ts';
import { DEFAULT_TARGET } from '../../units/loading/standard-targets.ts';
import { typeOf } from '../../units/name.ts';
import { print } from '../io.ts';
import { expandNames } from '../names.ts';
import { stateMark } from '../output/colour.ts';
import type { DaemonCall, Verb } from '../verb.ts';

/** A tree repeats each shared branch, so it can be far larger than its graph. */
const MOST_LINES = 20_000;

export const listDependencies: Verb = {
  kind: 'query',
  usage: 'list-dependencies [unit..]',
  summary: 'Show what units need, as a tree',
  examples: { 'list-dependencies --reverse redis-server': 'Show what needs it' },
  heeds: ['reverse', 'after', 'before', 'all', 'plain'],
  run(call) {
    const { args, io, supervisor } = call;
    for (const [at, name] of expandNames(args.length > 0 ? args : [DEFAULT_TARGET], supervisor).entries()) {
      const lines = [...(at > 0 ? [''] : []), name];
      addBranches(call, [supervisor.view(name).name], '', lines);
      print(io, lines);
    }
    return 0;
  },
};

function relationsFor({ flags }: DaemonCall): Relation[] {
  if (flags.after || flags.before) return [flags.after ? 'After' : 'Before'];
  if (flags.reverse) return ['RequiredBy', 'RequisiteOf', 'WantedBy', 'PartOf', 'BoundBy', 'UpheldBy'];
  return ['Requires', 'Requisite', 'Wants', 'ConsistsOf', 'BindsTo', 'Upholds'];
}

function addBranches(call: DaemonCall, path: readonly string[], indent: string, lines: string[]): void {
  const { flags, io, supervisor } = call;
  const view = supervisor.view(path.at(-1) ?? '');
  const others = [...new Set(relationsFor(call).flatMap(view.related))].sort();
  for (const [at, name] of others.entries()) {
    if (lines.length >= MOST_LINES) return;
    const isLast = at === others.length - 1;
    const mark = stateMark(io, supervisor.view(name).activeState);
    lines.push(flags.plain ? `${'  '.repeat(path.length)}${name}` : `${mark} ${indent}${isLast ? '└─' : '├─'}${name}`);
    const opens = (flags.all || typeOf(name) === 'target') && !path.includes(name);
    if (opens) addBranches(call, [...path, name], indent + (isLast ? '  ' : '│ '), lines);
  }
}
