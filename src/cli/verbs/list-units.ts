import { UserError } from '../../system/errors.ts';
import { isUnitType, typeOf } from '../../units/name.ts';
import { matcherFor } from '../names.ts';
import { printTable } from '../output/table.ts';
import type { Call, Verb } from '../verb.ts';

export const listUnits: Verb = {
  kind: 'query',
  usage: 'list-units [pattern..]',
  summary: 'List the units that run, have failed or have a job',
  examples: {
    'list-units --failed': 'List what has failed',
    'list-units -t service --all -o json': 'List every loaded service, for a program',
  },
  heeds: ['all', 'type', 'state', 'failed', 'output', 'plain', 'no-legend'],
  run(call) {
    const { flags, supervisor } = call;
    const states = [...(flags.state ?? []), ...(flags.failed ? ['failed'] : [])];
    const views = supervisor
      .loadedUnits()
      .filter(nameFilter(call))
      .map((name) => supervisor.view(name));
    const rows = views
      .map(({ name, unit, activeState, subState, job }) => {
        return {
          unit: name,
          load: unit.loadState,
          active: activeState,
          sub: subState,
          job: job?.type ?? '',
          description: unit.description,
        };
      })
      .filter(({ load, active, sub, job }) =>
        states.length > 0
          ? [load, active, sub].some((state) => states.includes(state))
          : flags.all || active !== 'inactive' || job,
      );
    const hint = flags.all || states.length > 0 ? '' : ' Pass --all to see loaded but inactive units, too.';
    printTable(call, {
      columns: [
        'unit',
        'load',
        'active',
        'sub',
        ...(rows.some(({ job }) => job) ? (['job'] as const) : []),
        'description',
      ],
      rows,
      isMarked: ({ load, active }) => load !== 'loaded' || active === 'failed',
      footer: [`${rows.length} loaded units listed.${hint}`],
    });
    return 0;
  },
};

/** Applies the patterns and `--type`. */
export function nameFilter({ args, flags: { type: types = [] } }: Call): (name: string) => boolean {
  const unknown = types.find((type) => !isUnitType(type));
  if (unknown) throw new UserError(`--type=${unknown}: use a type of unit, such as service or target`);
  const matches = matcherFor(args);
  return (name) => matches(name) && (types.length === 0 || types.includes(typeOf(name)));
}
