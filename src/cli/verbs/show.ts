import { printable } from '../../system/bytes.ts';
import { printBlocks } from '../io.ts';
import { expandNames } from '../names.ts';
import { managerProperties } from '../properties/manager.ts';
import { unitProperties } from '../properties/unit.ts';
import type { Properties } from '../properties/values.ts';
import type { DaemonCall, Verb } from '../verb.ts';

export const show: Verb = {
  kind: 'query',
  usage: 'show [unit..]',
  summary: 'Print the properties of units, or of the manager, for programs to read',
  examples: { 'show -p MainPID --value nginx': 'Print one value', 'show -p DaemonPID': "Print the daemon's pid" },
  heeds: ['property', 'P', 'value', 'all'],
  run(call) {
    const { args, io, supervisor, trusted } = call;
    const subjects = expandNames(args, supervisor).map((name) =>
      unitProperties(supervisor.view(name), supervisor.catalog, trusted),
    );
    const blocks = (args.length > 0 ? subjects : [managerProperties(call)]).map((properties) =>
      linesOf(properties, call),
    );
    printBlocks(io, blocks);
    return 0;
  },
};

function linesOf(properties: Properties, { flags }: DaemonCall): string[] {
  const wanted = [...(flags.property ?? []), ...(flags.P ?? [])];
  return Object.entries(properties).flatMap(([name, property]) => {
    if (wanted.length > 0 && !wanted.includes(name)) return [];
    const value = typeof property === 'function' ? property() : property;
    const texts = (value === undefined ? [] : [value].flat()).map((item) =>
      typeof item === 'boolean' ? (item ? 'yes' : 'no') : String(item ?? ''),
    );
    const shown = texts.filter((text) => text !== '' || flags.all || wanted.length > 0).map(printable);
    return flags.value || flags.P ? shown : shown.map((text) => `${name}=${text}`);
  });
}
