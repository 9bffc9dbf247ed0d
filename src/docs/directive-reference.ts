import { LARGEST_FILE, LONGEST_LINE } from '../system/text-file.ts';
import type { Directive } from '../units/directives/row.ts';
import { MOST_WORDS } from '../units/syntax/unit-file.ts';
import { code, page, prose, table } from './markdown.ts';

const spell = ({ name }: Directive): string => code(`${name}=`);
const count = (value: number): string => value.toLocaleString('en-US');

export function directiveReference(directives: readonly Directive[]): string {
  const current = directives.filter(({ currentName }) => currentName === undefined);
  const having = (support: Directive['support']): Directive[] => current.filter((row) => row.support === support);
  return page(
    '# Directive reference',
    "Every directive that tend knows. An enforced one means what systemd's manuals say, unless it has a note. Any other key is ignored with a warning, and `X-` keys and sections that are not listed here are left to other programs.",
    '## Files',
    'Unit files, environment files and `tend.conf` may be UTF-8, with or without a byte-order mark, or UTF-16, with any line endings. A comment may be in any encoding. `tend verify FILE` names the line and the cause of each mistake in a unit file or `tend.conf`.',
    `A file may have ${LARGEST_FILE / 2 ** 20} MiB, a line ${count(LONGEST_LINE)} characters, and a file's settings ${count(MOST_WORDS)} words. Only regular files are read.`,
    '## Enforced',
    ...bySection(having('enforced'), enforcedTable),
    '## Accepted but not enforced',
    'The unit runs without these. `tend status` and `tend verify` list the ones that it sets.',
    ...bySection(having('not-enforced'), reasonTable),
    '## Obsolete',
    'These do nothing, and give a warning.',
    ...bySection(having('obsolete'), reasonTable),
    '## Older spellings',
    olderTable(directives, current),
  );
}

function bySection(rows: readonly Directive[], toTable: (rows: readonly Directive[]) => string): string[] {
  const sections = [...new Set(rows.map(({ section }) => section))];
  return sections.flatMap((section) => [`### [${section}]`, toTable(rows.filter((row) => row.section === section))]);
}

function enforcedTable(rows: readonly Directive[]): string {
  const cells = rows.map((row) => [spell(row), prose(row.syntax), prose(row.note ?? '')]);
  return table(['Directive', 'Value', 'Note'], cells);
}

function reasonTable(rows: readonly Directive[]): string {
  const reasons = [...new Set(rows.map(({ note }) => note))];
  const namesFor = (reason?: string): string[] => rows.filter(({ note }) => note === reason).map(spell);
  const cells = reasons.map((reason) => [prose(reason ?? ''), namesFor(reason).join(', ')]);
  return table(['Why', 'Directives'], cells);
}

function olderTable(all: readonly Directive[], current: readonly Directive[]): string {
  const place = (row: Directive): string => `${spell(row)} in [${row.section}]`;
  const cells = all.flatMap((row) => {
    const successors = current.filter(({ name }) => name === row.currentName);
    const successor = successors.find(({ section }) => section === row.section) ?? successors[0];
    return successor ? [[place(row), place(successor)]] : [];
  });
  return table(['Older', 'Current'], cells);
}
