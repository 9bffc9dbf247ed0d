import type { Options } from 'yargs';
import { commonFlags, systemctlFlags } from '../cli/flags.ts';
import { heededFlags, spellFlag } from '../cli/parse.ts';
import { nameOf, type VerbHelp } from '../cli/verb.ts';
import { code, page, prose, table } from './markdown.ts';

export function cliReference(verbs: readonly VerbHelp[]): string {
  const listed = verbs.filter(({ summary }) => summary);
  const index = listed.map((verb) => [`[${nameOf(verb)}](#${nameOf(verb)})`, prose(verb.summary ?? '')]);
  return page(
    '# Command reference',
    "`tend VERB --help` prints the same. With no verb, `tend` runs `list-units`. A verb that comes from systemctl also accepts systemctl's flags that are not listed under it, and ignores them.",
    table(['Verb', 'What it does'], index),
    '## Common flags',
    flagTable(Object.entries({ ...commonFlags, version: systemctlFlags.version })),
    ...listed.flatMap(describeVerb),
  );
}

function describeVerb(verb: VerbHelp): string[] {
  const aliases = verb.aliases ? ` Also called ${verb.aliases.map(code).join(', ')}.` : '';
  const examples = Object.entries(verb.examples).map(([line, purpose]) => `# ${purpose}\ntend ${line}`);
  return [
    `## ${nameOf(verb)}`,
    code(`tend ${verb.usage}`),
    `${prose(verb.summary ?? '')}.${aliases}`,
    flagTable(Object.entries(heededFlags(verb)).filter(([name]) => !(name in commonFlags))),
    ['```sh', ...examples, '```'].join('\n'),
  ];
}

function flagTable(flags: readonly (readonly [string, Options])[]): string {
  const rows = flags.map(([name, { alias = [], type, describe = '', choices }]) => {
    const value = type !== 'string' ? '' : name.length === 1 ? ' VALUE' : '=VALUE';
    const spellings = [spellFlag(name) + value, ...[alias].flat().map(spellFlag)];
    const allowed = choices ? `. One of ${choices.map(String).map(code).join(', ')}` : '';
    return [spellings.map(code).join(', '), prose(describe) + allowed];
  });
  return table(['Flag', 'Meaning'], rows);
}
