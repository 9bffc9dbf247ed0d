import type { Layout } from '../../system/layout.ts';
import type { Place, Problem } from '../problem.ts';
import { applyValue } from '../apply-value.ts';
import { parseIniFile } from '../syntax/ini-file.ts';
import { suggest } from '../syntax/suggest.ts';
import { refuse } from '../values/basic.ts';
import type { Parser } from '../values/parser.ts';
import { launchKeys, launchSteps, loggingKeys, serviceKeys, type LaunchName, type Values } from './keys.ts';

export type Launch = Values<typeof launchKeys>;

export interface SsmFile {
  readonly launches: Partial<Record<LaunchName, Launch>>;
  readonly service: Values<typeof serviceKeys>;
  /** By section, and by section and key, as in `start.Exec`. */
  readonly places: Record<string, Place>;
  readonly problems: Problem[];
}

const sectionKeys = new Map<string, Record<string, Parser<unknown>>>([
  ...Object.keys(launchSteps).map((name) => [name, launchKeys] as const),
  ['service', serviceKeys],
  ['logging', loggingKeys],
]);

export function isSsm(text: string): boolean {
  return /^[ \t]*\[[ \t]*start[ \t]*\]/im.test(text);
}

/** Names match in any letter case, and the last value of a key counts. */
export function parseSsm(text: string, file: string, layout: Layout): SsmFile {
  const { assignments, sections, problems } = parseIniFile(text, file);
  const parsed: SsmFile = { launches: {}, service: {}, places: {}, problems };
  for (const { name, line } of sections) {
    const section = name.toLowerCase();
    const likely = suggest(section, sectionKeys.keys());
    const advice = likely
      ? `did you mean [${likely}]?`
      : "a file with [start] is in ssm's dialect, which has no such section";
    if (!sectionKeys.has(section))
      problems.push({ file, line, severity: 'warning', message: `ignoring the unknown section [${name}]: ${advice}` });
    else parsed.places[section] = { file, line };
  }
  for (const assignment of assignments) {
    const section = assignment.section.toLowerCase();
    const keys = sectionKeys.get(section);
    if (!keys && section !== '') continue;
    const likely = suggest(assignment.key, Object.keys(keys ?? {}));
    const key = likely?.toLowerCase() === assignment.key.toLowerCase() ? likely : '';
    const outcome = applyValue(assignment, { layout, expand: (value) => value }, (context) => {
      if (!keys) return refuse('it comes before the first section');
      const parser = keys[key] ?? refuse(`[${section}] has no such key${likely ? `. Did you mean ${likely}=?` : ''}`);
      const values: Record<string, unknown> =
        section in launchSteps ? (parsed.launches[section as LaunchName] ??= {}) : parsed.service;
      if (assignment.value === 'null') return void Reflect.deleteProperty(values, key);
      const value = parser.parse(assignment.value, context);
      const isForStart =
        key.startsWith('Timeout') || (key === 'Restart' && (value === 'always' || value === 'unless-stopped'));
      if (isForStart && section !== 'start') refuse('that applies only to [start]');
      values[key] = value;
      parsed.places[`${section}.${key}`] = { file, line: assignment.line };
    });
    problems.push(...outcome.problems);
  }
  problems.sort((a, b) => a.line - b.line);
  return parsed;
}
