import { existsSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { describeError, UserError } from '../../system/errors.ts';
import { single, toggle } from '../flags.ts';
import { print } from '../io.ts';
import { paint } from '../output/colour.ts';
import { clientVerb } from '../verb.ts';

const table = {
  only: single('Only the cases whose topic/name matches this regular expression'),
  jobs: single('How many cases to run at once, by default one for each processor', 'j'),
  systemd: toggle('Run against a private instance of real systemd. It needs root'),
  record: toggle('With --systemd: write what happens into the files, as the answers'),
  quiet: toggle('Print only the names of the cases that fail, and the count', 'q'),
} as const;

const SYSTEMD = '/lib/systemd/systemd';
const LOG_LINES = 20;
const colours = { passed: 'green', failed: 'red', skipped: 'yellow' } as const;

export const test = clientVerb({
  usage: 'test <path..>',
  summary: 'Run .cases files against real processes, each case with a daemon of its own',
  examples: {
    'test cases': 'Run every file in a directory',
    'test --systemd --record my.cases': 'Let systemd write the answers',
  },
  table,
  async run({ args, flags, io, env }) {
    const jobs = Number(flags.jobs ?? availableParallelism());
    if (!Number.isInteger(jobs) || jobs < 1) throw new UserError(`--jobs=${flags.jobs}: use a number from 1.`);
    if (flags.record && !flags.systemd) throw new UserError('--record takes its answers from systemd: add --systemd.');
    if (flags.systemd && (process.getuid?.() !== 0 || !existsSync(SYSTEMD)))
      throw new UserError(`--systemd needs root, and ${SYSTEMD}.`);
    const pattern = patternOf(flags.only ?? '');
    const [{ readCaseFiles }, { formatCases }, { describeFailure, runSuite }] = await Promise.all([
      import('../../cases/files.ts'),
      import('../../cases/format.ts'),
      import('../../cases/suite.ts'),
    ]);
    const files = readCaseFiles(args, io.cwd);
    const cases = [...files.values()].flatMap((file) => file.cases).filter(({ name }) => pattern.test(name));
    if (cases.length === 0)
      throw new UserError(flags.only ? `No case matches ${flags.only}.` : 'There is no case: each begins "=== name".');

    const tally = { passed: 0, failed: 0, skipped: 0 };
    const manager = flags.systemd ? 'systemd' : 'tend';
    const signal = untilInterrupted();
    await runSuite(cases, { manager, env, jobs, record: flags.record, signal }, (item, verdict) => {
      const { outcome, log } = verdict;
      tally[outcome]++;
      if (outcome === 'failed' || !flags.quiet) print(io, [`${paint(io, colours[outcome], outcome)} ${item.name}`]);
      if (outcome !== 'failed' || flags.quiet) return;
      const lastLines = log.split('\n').filter(Boolean).slice(-LOG_LINES);
      print(io, [...describeFailure(item, verdict), ...lastLines.map((line) => paint(io, 'dim', `| ${line}`))]);
    });
    if (signal.aborted) throw new UserError('Interrupted.', 130);
    if (flags.record) for (const [path, file] of files) writeFileSync(path, formatCases(file));
    print(io, [`${tally.passed} passed, ${tally.failed} failed, ${tally.skipped} skipped`]);
    return tally.failed === 0 && tally.passed > 0 ? 0 : 1;
  },
});

function patternOf(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new UserError(`--only: ${describeError(error)}`);
  }
}

/** The cases under way must still remove their processes and directories. */
function untilInterrupted(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => controller.abort());
  return controller.signal;
}
