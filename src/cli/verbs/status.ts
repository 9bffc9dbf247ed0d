import { hostname } from 'node:os';
import { isUp } from '../../../machines/manager/world.ts';
import { stepNames, type Step } from '../../../machines/service/config.ts';
import { findLog } from '../../logs/files.ts';
import { readTail } from '../../logs/reader.ts';
import type { UnitView } from '../../runtime/view.ts';
import { printable } from '../../system/bytes.ts';
import { attempt, UserError } from '../../system/errors.ts';
import { exitSummary } from '../../system/exit-status.ts';
import { childrenOf, inspectProcess, stringsOf } from '../../system/processes.ts';
import { unitFileState } from '../../units/install/enablement.ts';
import { formatProblem } from '../../units/problem.ts';
import { formatDuration } from '../../units/syntax/time-span.ts';
import { print } from '../io.ts';
import { expandNames } from '../names.ts';
import { paint, stateColours, stateMark, type Colour } from '../output/colour.ts';
import { formatRecord } from '../output/log-line.ts';
import { presetsOf } from '../properties/unit.ts';
import { formatTimestamp } from '../output/time.ts';
import type { DaemonCall, Verb } from '../verb.ts';

const [NOT_RUNNING, UNKNOWN] = [3, 4];
const MOST_PROCESSES = 200;

/** A label, its lines, and their colour. */
type Row = readonly [label: string, lines: readonly string[], colour?: Colour];

export const status: Verb = {
  kind: 'query',
  usage: 'status [unit..]',
  summary: 'Show units with their processes and the ends of their logs, or else the manager',
  examples: { 'status nginx -n 50': 'Include the last 50 lines of its log' },
  heeds: ['lines', 'output'],
  async run(call) {
    const { args, flags, io, supervisor, trusted } = call;
    const count = Number(flags.lines ?? 10);
    if (!Number.isInteger(count) || count < 0) throw new UserError(`--lines=${flags.lines}: use a number`);
    if (args.length === 0) print(io, describeManager(call));
    const names = expandNames(args, supervisor).map((name) => supervisor.view(name).name);
    await supervisor.flush(names);
    const statuses = names.map((name, at) => {
      const view = supervisor.view(name);
      if (view.unit.loadState === 'not-found' && view.activeState === 'inactive') {
        io.err(`Unit ${name} could not be found.\n`);
        return UNKNOWN;
      }
      const records = (trusted && attempt(() => readTail(name, findLog(supervisor.layout, name), count))) || [];
      const log = records.map((record) =>
        formatRecord(record, flags.output ?? 'short', io, view.unit.syslogIdentifier),
      );
      print(io, [...(at > 0 ? [''] : []), ...describeUnit(view, call), ...(log.length > 0 ? ['', ...log] : [])]);
      return isUp(view.activeState) ? 0 : NOT_RUNNING;
    });
    return statuses.find(Boolean) ?? 0;
  },
};

function layOut(rows: readonly Row[], { io }: DaemonCall): string[] {
  return rows.flatMap(([label, lines, colour]) =>
    lines.map((line, at) => `${(at === 0 ? `${label}:` : '').padStart(12)} ${paint(io, colour, printable(line))}`),
  );
}

const since = (moment: number): string =>
  `${formatTimestamp(moment)}; ${formatDuration(Math.max(1, Date.now() - moment))} ago`;

function describeManager(call: DaemonCall): string[] {
  const { supervisor, daemon, io } = call;
  const failed = supervisor.failedUnits().sort();
  const colour = failed.length > 0 ? 'red' : 'green';
  const rows: Row[] = [
    ['State', [supervisor.state], colour],
    ['Units', [`${supervisor.loadedUnits().length} loaded`]],
    ['Jobs', [`${supervisor.jobs().length} queued`]],
    ['Failed', [`${failed.length} units`, ...failed]],
    ['Since', [since(daemon.startedAt)]],
    ['Processes', processTree(daemon.rootPid)],
  ];
  return [`${paint(io, colour, '●')} ${hostname()}`, ...layOut(rows, call)];
}

function describeUnit(view: UnitView, call: DaemonCall): string[] {
  const { name, unit, facts, context, activator, job, activeState, subState } = view;
  const { StateChange, ActiveEnter } = facts.moments;
  const began = (isUp(activeState) ? ActiveEnter : StateChange)?.[0];
  const { result: outcome = 'success' } = context ?? activator ?? {};
  const result = outcome === 'success' ? '' : ` (Result: ${outcome})`;
  const unmet = facts.conditions?.unmet;
  const rows: Row[] = [
    ['Loaded', [describeLoad(view, call)], unit.loadState === 'loaded' ? undefined : 'red'],
    ['Drop-In', unit.sources.files.slice(1).map(({ path }) => path)],
    [
      'Active',
      [
        `${activeState}${subState === activeState ? '' : ` (${subState})`}${result}${began ? ` since ${since(began)}` : ''}`,
      ],
      stateColours[activeState],
    ],
    ['Job', job ? [`${job.id} (${job.type}, ${job.blockedBy ? `waiting for ${job.blockedBy}` : job.state})`] : []],
    [unmet?.startsWith('Assert') ? 'Assert' : 'Condition', unmet ? [`${unmet} was not met`] : [], 'yellow'],
    ['Trigger', activator?.next ? [formatTimestamp(activator.next.at)] : []],
    ['Triggers', view.related('Triggers')],
    ['TriggeredBy', view.related('TriggeredBy')],
    [
      'Listen',
      unit.activator?.kind === 'socket' ? unit.activator.listeners.map(({ text, kind }) => `${text} (${kind})`) : [],
    ],
    ['Accepted', activator?.accepted ? [`${activator.accepted}; Connected: ${activator.connections?.length}`] : []],
    ['Docs', unit.documentation],
    ...commandRows(view),
    ['Main PID', describeMain(view)],
    ['Status', context?.statusText ? [`"${context.statusText}"`] : []],
    ['Restarts', context?.restarts ? [String(context.restarts)] : []],
    ['Processes', view.keeperPid ? processTree(view.keeperPid) : []],
    [
      'Unenforced',
      unit.unenforced.length > 0 ? wrap(unit.unenforced.map((setting) => `${setting.name}=`)) : [],
      'yellow',
    ],
    ['Problems', call.trusted ? unit.problems.map(formatProblem) : [], 'yellow'],
    [
      'Changed',
      view.running.sources === unit.sources ? [] : ['The changed files apply from the next start.'],
      'yellow',
    ],
  ];
  const description = unit.description === name ? '' : ` - ${printable(unit.description)}`;
  return [`${stateMark(call.io, activeState)} ${name}${description}`, ...layOut(rows, call)];
}

function describeLoad({ name, unit }: UnitView, { supervisor: { catalog }, trusted }: DaemonCall): string {
  if (unit.loadState !== 'loaded') return `${unit.loadState}${trusted ? ` (Reason: ${unit.loadError})` : ''}`;
  const state = unitFileState(catalog, name);
  const preset = state === 'enabled' || state === 'disabled' ? `; preset: ${presetsOf(catalog)(name)}` : '';
  return `loaded (${unit.sourcePath ?? unit.sources.fragmentPath ?? 'built in'}; ${state}${preset})`;
}

function commandRows({ facts, context }: UnitView): Row[] {
  return Object.entries(facts.commands).flatMap(([key, { pid, exit }]): Row[] => {
    const [step, index] = key.split('.') as [Step, string];
    const command = context?.config.commands[step][Number(index)];
    if (!exit || !command) return [];
    const isClean = command.ignoreFailure || exit.status === 0 || context?.result === 'success';
    return [
      [
        'Process',
        [`${pid} ${command.own?.label ?? stepNames[step]}=${command.argv.join(' ')} (${exitSummary(exit)})`],
        isClean ? undefined : 'red',
      ],
    ];
  });
}

function describeMain({ facts: { main }, context }: UnitView): string[] {
  const pid = context?.main?.pid;
  if (pid) return [`${pid} (${inspectProcess(pid)?.name ?? 'ended'})`];
  return main?.exit ? [`${main.pid} (${exitSummary(main.exit)})`] : [];
}

function processTree(top: number): string[] {
  const lines: string[] = [];
  const add = (parent: number, indent: string): void => {
    const children = childrenOf(parent);
    for (const [at, { pid, name }] of children.entries()) {
      if (lines.length >= MOST_PROCESSES) return;
      const isLast = at === children.length - 1;
      lines.push(
        `${indent}${isLast ? '└─' : '├─'}${pid} ${(stringsOf(pid, 'cmdline').join(' ').trim() || `[${name}]`).slice(0, 300)}`,
      );
      add(pid, indent + (isLast ? '  ' : '│ '));
    }
  };
  add(top, '');
  return lines.length >= MOST_PROCESSES ? [...lines, '…'] : lines;
}

const wrap = (words: readonly string[]): string[] => words.join(' ').match(/\S.{0,99}(?= |$)/g) ?? [];
