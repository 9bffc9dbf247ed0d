import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { EndAction } from '../../machines/unit/definition.ts';
import { describeError } from '../system/errors.ts';
import type { Layout } from '../system/layout.ts';
import { readTextFile } from '../system/text-file.ts';
import { findDirective } from './directives/table.ts';
import { standardDraft } from './defaults.ts';
import { copyDraft, type Draft } from './draft.ts';
import type { Problem } from './problem.ts';
import { applyValue } from './apply-value.ts';
import { parseIniFile } from './syntax/ini-file.ts';
import { suggest } from './syntax/suggest.ts';
import { splitWords } from './syntax/words.ts';
import { integer, refuse, size, text, timeLimit } from './values/basic.ts';
import { assignment, limitUnits, output } from './values/execution.ts';
import { mapped, words, type Parser, type ValueContext } from './values/parser.ts';

/** What tend.conf sets. */
export interface ManagerConfig {
  defaults: Draft;
  environment: readonly string[];
  /** Patterns for the variables of the daemon's environment that every service gets. */
  passEnvironment: readonly string[];
  shutdownTimeout: number;
  logMaxSize: number;
  logOldFiles: number;
  endCommands: Partial<Record<EndAction['kind'], readonly string[]>>;
}

type Setter = (config: ManagerConfig, value: string, context: ValueContext) => void;

const setter =
  <Value>(parser: Parser<Value>, store: (config: ManagerConfig, value: Value) => void): Setter =>
  (config, value, context) =>
    store(config, parser.parse(value, context));

/** These work as the directive of the same name would at the top of every unit. */
const unitDefaults = [
  ...[
    'TimeoutStopSec',
    'TimeoutAbortSec',
    'RestartSec',
    'StartLimitIntervalSec',
    'StartLimitInterval',
    'StartLimitBurst',
  ],
  ...['StandardError', 'OOMScoreAdjust', ...Object.keys(limitUnits).map((resource) => `Limit${resource}`)],
].map((name): [string, Setter] => {
  const row = findDirective('Unit', name) ?? findDirective('Service', name);
  return [`Default${name}`, (config, value, context) => row?.apply(config.defaults, value, context)];
});

const endCommand =
  (kind: EndAction['kind']): Setter =>
  (config, value) => {
    config.endCommands[kind] = [...splitWords(value, { escapes: 'c' })].map((word) => word.text);
  };

const logSize = mapped(size, (bytes) =>
  bytes >= 1024 && bytes <= 2 ** 40 ? bytes : refuse('use a size from 1K to 1T'),
);

export const managerSettings: ReadonlyMap<string, Setter> = new Map([
  ...unitDefaults,
  [
    'DefaultTimeoutStartSec',
    setter(timeLimit, ({ defaults }, limit) => (defaults.service.defaultTimeoutStart = limit)),
  ],
  [
    'DefaultStandardOutput',
    setter(output, ({ defaults }, where) => (defaults.execution.defaultStandardOutput = where)),
  ],
  [
    'DefaultEnvironment',
    setter(words(assignment, 'c'), (config, added) => (config.environment = [...config.environment, ...added])),
  ],
  [
    'PassEnvironment',
    setter(words(text), (config, added) => (config.passEnvironment = [...config.passEnvironment, ...added])),
  ],
  ['ShutdownTimeoutSec', setter(timeLimit, (config, limit) => (config.shutdownTimeout = limit))],
  ['LogMaxSize', setter(logSize, (config, bytes) => (config.logMaxSize = bytes))],
  ['LogOldFiles', setter(integer(0, 99), (config, count) => (config.logOldFiles = count))],
  ['ExitCommand', endCommand('exit')],
  ['RebootCommand', endCommand('reboot')],
  ['HaltCommand', endCommand('halt')],
  ['PoweroffCommand', endCommand('poweroff')],
]);

export function findManagerConfig(layout: Layout): string | undefined {
  const ownDirectories = layout.unitPath.filter(({ owner }) => owner === 'tend');
  return ownDirectories.map(({ path }) => join(path, 'tend.conf')).find((path) => existsSync(path));
}

/** Keys match in any letter case. A mistake costs only its own line. */
export function readManagerConfig(
  layout: Layout,
  file = findManagerConfig(layout),
): { config: ManagerConfig; problems: Problem[] } {
  const config: ManagerConfig = {
    defaults: copyDraft(standardDraft),
    environment: [],
    passEnvironment: [],
    shutdownTimeout: Infinity,
    logMaxSize: 10 * 1024 * 1024,
    logOldFiles: 2,
    endCommands: {},
  };
  if (file === undefined) return { config, problems: [] };
  let source: string;
  try {
    source = readTextFile(file);
  } catch (error) {
    return {
      config,
      problems: [{ file, line: 0, severity: 'error', message: `cannot read it: ${describeError(error)}` }],
    };
  }

  const { assignments, sections, problems } = parseIniFile(source, file, /^DefaultEnvironment$/i);
  const isKnown = (section: string): boolean => /^(manager)?$/i.test(section);
  for (const { name, line } of sections.filter((section) => !isKnown(section.name))) {
    problems.push({
      file,
      line,
      severity: 'warning',
      message: `ignoring the section [${name}]: settings go in [Manager]`,
    });
  }
  for (const entry of assignments.filter(({ section }) => isKnown(section))) {
    const likely = suggest(entry.key, managerSettings.keys());
    const set = likely?.toLowerCase() === entry.key.toLowerCase() ? managerSettings.get(likely) : undefined;
    const unknown = (): never => refuse(`there is no such setting${likely ? `. Did you mean ${likely}=?` : ''}`);
    const surroundings = { layout, expand: (value: string) => value };
    problems.push(
      ...applyValue(entry, surroundings, (context) => (set ?? unknown)(config, entry.value, context)).problems,
    );
  }
  return { config, problems: problems.sort((a, b) => a.line - b.line) };
}
