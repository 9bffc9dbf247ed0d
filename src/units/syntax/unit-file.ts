import { hasRawBytes } from '../../system/bytes.ts';
import { LONGEST_LINE } from '../../system/text-file.ts';
import type { Place, Problem } from '../problem.ts';
import { findLookalikes } from './typography.ts';

export interface Assignment extends Place {
  readonly section: string;
  readonly key: string;
  readonly value: string;
}

export interface ParsedFile {
  readonly assignments: Assignment[];
  readonly sections: (Place & { name: string })[];
  readonly problems: Problem[];
}

/** The daemon does nothing else while it reads a file, and each word can be a list's item or a mistake to explain. */
export const MOST_WORDS = 12_000;

export const trim = (text: string): string => text.replace(/^[ \t\n]+/, '').replace(/(?<![ \t\n])[ \t\n]+$/, '');

/** Splits a unit file into assignments. It knows nothing of what the keys mean. */
export function parseUnitFile(text: string, file: string): ParsedFile {
  const parsed: ParsedFile = { assignments: [], sections: [], problems: [] };
  let words = 0;
  for (const { content, line } of logicalLines(text)) {
    const report = (severity: Problem['severity'], message: string): void => {
      parsed.problems.push({ file, line, severity, message });
    };
    words += content.split(/[ \t]+|:/).length;
    if (words > MOST_WORDS) {
      report('error', `the file has more than ${MOST_WORDS} words of settings: move some into a drop-in`);
      break;
    }
    const section = parsed.sections.at(-1)?.name;
    const equals = content.indexOf('=');
    const [lookalike] = findLookalikes(equals < 0 ? content : content.slice(0, equals));
    if (content.length > LONGEST_LINE) {
      report('error', `with its continuations, this line is longer than ${LONGEST_LINE} characters: split the setting`);
    } else if (hasRawBytes(content) || content.includes('\0')) {
      report('error', 'this line is not UTF-8 text: save the file as UTF-8');
    } else if (content.startsWith('[')) {
      if (!content.endsWith(']'))
        report('error', `${content}: a section's name stands alone on its line, in [brackets]`);
      parsed.sections.push({ file, line, name: /^\[([^\]]*)/.exec(content)?.[1] ?? '' });
    } else if (lookalike) {
      report('warning', `ignoring "${content}": ${lookalike}`);
    } else if (equals <= 0) {
      report('warning', `ignoring "${content}": write Key=value, or end the line before it with a backslash`);
    } else if (section === undefined) {
      report(
        'warning',
        `ignoring ${content.slice(0, equals + 1)}: it comes before the first section, such as [Service]`,
      );
    } else {
      const [key, value] = [trim(content.slice(0, equals)), trim(content.slice(equals + 1))];
      parsed.assignments.push({ file, line, section, key, value });
    }
  }
  return parsed;
}

/** Joins continued lines and drops comments, even those in the middle of a continued line. */
function* logicalLines(text: string): Generator<{ content: string; line: number }> {
  let pending = '';
  let line = 0;
  for (const [index, physical] of [...text.split('\n'), ''].entries()) {
    if (/^[ \t]*[#;]/.test(physical)) continue;
    if (pending === '') line = index + 1;
    const backslashes = /(?<!\\)\\*$/.exec(physical)?.[0].length ?? 0;
    if (backslashes % 2 === 1) {
      pending += `${physical.slice(0, -1)} `;
      continue;
    }
    const content = trim(pending + physical);
    pending = '';
    if (content !== '') yield { content, line };
  }
}
