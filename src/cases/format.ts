import { basename } from 'node:path';
import { UserError } from '../system/errors.ts';

/** One black-box case. docs/testing.md describes the format. */
export interface Case {
  /** The file's topic, a slash, and the case's own name. */
  readonly name: string;
  /** Its name's line and the free text below. */
  readonly head: string;
  readonly parts: Map<string, string>;
}

export interface CaseFile {
  readonly heading: string;
  readonly cases: readonly Case[];
}

export function parseCases(text: string, file: string): CaseFile {
  const [heading = '', ...chunks] = text.split(/^=== /m);
  let line = heading.split('\n').length;
  const cases = chunks.map((chunk) => {
    const [head = '', ...rest] = `${chunk.trimEnd()}\n`.split(/^-- (.+) --[ \t]*\n/m);
    const parts = new Map(rest.flatMap((name, at): [string, string][] => (at % 2 ? [] : [[name, rest[at + 1] ?? '']])));
    const name = head.split('\n')[0]?.trim();
    const escaping = [...parts.keys()]
      .map((part) => part.split(' -> ')[0] ?? '')
      .find((path) => /^\/|(^|\/)\.\.(\/|$)/.test(path));
    if (escaping) throw new UserError(`${file}:${line}: the part "${escaping}" lies outside the case's directory`);
    if (!parts.has('run')) throw new UserError(`${file}:${line}: the case "${name}" has no "-- run --" part`);
    line += chunk.split('\n').length - 1;
    return { name: `${basename(file, '.cases')}/${name}`, head, parts };
  });
  return { heading, cases };
}

export function formatCases({ heading, cases }: CaseFile): string {
  const format = ({ head, parts }: Case): string =>
    `=== ${head}${[...parts].map(([name, text]) => `-- ${name} --\n${text}`).join('')}`;
  return heading + cases.map(format).join('\n');
}

export const needsRoot = ({ head }: Case): boolean => head.includes('Needs root.');
/** Its answer was written from a manual, and systemd would not give it. */
export const isRecorded = ({ head }: Case): boolean => !head.includes('Not recorded');
