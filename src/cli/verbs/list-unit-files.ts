import { findAdminLinks, unitFileState } from '../../units/install/enablement.ts';
import { presetsOf } from '../properties/unit.ts';
import { printTable } from '../output/table.ts';
import type { Verb } from '../verb.ts';
import { nameFilter } from './list-units.ts';

export const listUnitFiles: Verb = {
  kind: 'files',
  usage: 'list-unit-files [pattern..]',
  summary: 'List the installed units, and whether each is enabled',
  examples: { 'list-unit-files --state=enabled': 'List what starts with the daemon' },
  heeds: ['type', 'state', 'root', 'output', 'no-legend'],
  run(call) {
    const { args, flags, catalog } = call;
    const links = findAdminLinks(catalog.index.layout);
    const presetOf = presetsOf(catalog);
    const rows = [...catalog.index.entries.keys()]
      .filter(nameFilter(call))
      .sort()
      .map((name) => {
        const state = unitFileState(catalog, name, links) ?? 'bad';
        return {
          unit_file: name,
          state,
          preset: ['static', 'alias', 'generated'].includes(state) ? null : presetOf(name),
        };
      })
      .filter(({ state }) => flags.state?.includes(state) ?? true);
    printTable(call, {
      columns: ['unit_file', 'state', 'preset'],
      rows,
      footer: [`${rows.length} unit files listed.`],
    });
    return rows.length === 0 && args.length > 0 ? 1 : 0;
  },
};
