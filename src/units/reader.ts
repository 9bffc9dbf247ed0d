import { stepNames, type Step } from '../../machines/service/config.ts';
import type { Layout } from '../system/layout.ts';
import { applyValue } from './apply-value.ts';
import type { Directive } from './directives/row.ts';
import { directives, findDirective } from './directives/table.ts';
import { copyDraft, type Draft } from './draft.ts';
import { typeOf } from './name.ts';
import type { Place, Problem } from './problem.ts';
import { applySsm } from './ssm/apply.ts';
import { isSsm, parseSsm } from './ssm/parse.ts';
import { expandSpecifiers } from './syntax/specifiers.ts';
import { suggest } from './syntax/suggest.ts';
import { findLookalikes, withoutQuoted } from './syntax/typography.ts';
import { parseUnitFile, type Assignment } from './syntax/unit-file.ts';
import { parseBoolean } from './values/basic.ts';

export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

export interface Unenforced extends Place {
  readonly name: string;
  readonly reason: string;
}

export interface Reading {
  /** A line could not even be parsed, which systemd tells from a bad setting. */
  isMalformed: boolean;
  readonly draft: Draft;
  readonly problems: Problem[];
  readonly unenforced: Map<string, Unenforced>;
  /** Where each directive was last set, by its current name, and each command, as in `ExecStart.0`. */
  readonly origins: Record<string, Place>;
}

export interface ReadOptions {
  readonly name: string;
  /** The real path of the unit's own file. */
  readonly path: string;
  readonly layout: Layout;
  readonly defaults: Draft;
}

const ownSections: Readonly<Record<string, readonly string[]>> = {
  service: ['Service', 'X-Tend'],
  socket: ['Socket'],
  timer: ['Timer'],
  path: ['Path'],
};

/** Applies a unit's file and then its drop-ins to the defaults. */
export function readUnit(files: readonly SourceFile[], options: ReadOptions): Reading {
  const reading: Reading = {
    isMalformed: false,
    draft: copyDraft(options.defaults),
    problems: [],
    unenforced: new Map(),
    origins: {},
  };
  const type = typeOf(options.name);
  const sections = ['Unit', ...(ownSections[type] ?? []), 'Install'];
  for (const [index, { path, text }] of files.entries()) {
    if (index === 0 && type === 'service' && isSsm(text)) {
      applySsm(reading, parseSsm(text, path, options.layout), options.name, options.layout);
      continue;
    }
    const parsed = parseUnitFile(text, path);
    const problems = [...parsed.problems];
    const brokenLines = problems.filter(({ severity }) => severity === 'error').map(({ line }) => line);
    reading.isMalformed ||= brokenLines.length > 0;
    const headingOf = ({ line }: Assignment) => parsed.sections.findLast((section) => section.line < line)?.line ?? 0;
    for (const { name, ...place } of parsed.sections) {
      if (sections.includes(name) || name.startsWith('X-')) continue;
      const likely = suggest(name, sections);
      const advice = likely
        ? `did you mean [${likely}]?`
        : `this unit has ${sections.map((known) => `[${known}]`).join(', ')}`;
      problems.push({ ...place, severity: 'warning', message: `ignoring the unknown section [${name}]: ${advice}` });
    }
    for (const assignment of parsed.assignments) {
      if (!sections.includes(assignment.section) || assignment.key.startsWith('X-')) continue;
      if (brokenLines.length > 0 && brokenLines.includes(headingOf(assignment))) continue;
      problems.push(...readAssignment(reading, assignment, options));
    }
    reading.problems.push(...problems.sort((a, b) => a.line - b.line));
  }
  return reading;
}

function readAssignment(reading: Reading, assignment: Assignment, options: ReadOptions): Problem[] {
  const { file, line, section, key, value } = assignment;
  const row = findDirective(section, key);
  if (!row) return [{ file, line, severity: 'warning', message: describeUnknown(section, key) }];
  if (row.support === 'obsolete')
    return [{ file, line, severity: 'warning', message: `${key}= does nothing. ${row.note}` }];
  const name = row.currentName ?? row.name;
  if (row.support === 'not-enforced') {
    if (value === '' || parseBoolean(value) === false) reading.unenforced.delete(name);
    else reading.unenforced.set(name, { file, line, name: key, reason: row.note ?? '' });
    return [];
  }
  const { commands } = reading.draft.service;
  const expand = (text: string): string => expandSpecifiers(text, options);
  const { applied, problems } = applyValue(assignment, { layout: options.layout, expand }, (context) => {
    for (const trap of findTraps(row, value)) context.warn(trap);
    row.apply(reading.draft, value, context);
  });
  if (applied) reading.origins[name] = { file, line };
  for (const step of Object.keys(commands) as Step[]) {
    for (const [index, command] of reading.draft.service.commands[step].entries()) {
      if (command !== commands[step][index]) reading.origins[`${stepNames[step]}.${index}`] = { file, line };
    }
  }
  return problems;
}

function* findTraps(row: Directive, value: string): Generator<string> {
  if (row.name === 'Description' || row.name === 'StandardInputText') return;
  yield* findLookalikes(value);
  if (/(?<!\\)(\\\\)*\\$/.test(value)) yield 'there is a space after the backslash, so the line does not continue';
  if (!row.name.startsWith('Exec') && /\s[#;]/.test(withoutQuoted(value))) {
    yield 'a comment after a value is read as a part of it: give it a line of its own';
  }
}

function describeUnknown(section: string, key: string): string {
  const elsewhere = directives.find(({ name }) => name === key);
  if (elsewhere) return `ignoring ${key}=: it belongs in [${elsewhere.section}], not [${section}]`;
  const names = directives.filter((row) => row.section === section).map(({ name }) => name);
  const likely = suggest(key, names);
  return `ignoring the unknown key ${key}=${likely ? `: did you mean ${likely}=?` : ` in [${section}]`}`;
}
