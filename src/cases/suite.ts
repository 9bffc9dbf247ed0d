import type { Environment } from '../system/layout.ts';
import { isRecorded, needsRoot, type Case } from './format.ts';
import { runCase, type CaseResult, type ManagerName } from './run.ts';

export interface SuiteOptions {
  readonly manager: ManagerName;
  readonly env: Environment;
  readonly jobs: number;
  /** Puts each output in the place of its case's answer. */
  readonly record?: boolean;
  /** Cuts short the cases under way, which get no verdict. */
  readonly signal?: AbortSignal;
}

export interface Verdict extends CaseResult {
  readonly outcome: 'passed' | 'failed' | 'skipped';
}

/** Runs so many cases at a time, and tells of each as it ends. */
export async function runSuite<Item extends Case>(
  cases: readonly Item[],
  options: SuiteOptions,
  report: (item: Item, verdict: Verdict) => void,
): Promise<void> {
  const queue = cases.values();
  const work = async (): Promise<void> => {
    for (const item of queue) {
      const verdict = await judge(item, options);
      if (options.signal?.aborted) return;
      report(item, verdict);
    }
  };
  await Promise.all(Array.from({ length: Math.min(options.jobs, cases.length) }, work));
}

/** The answer beside the output, from a few lines before the first that differs. */
export function describeFailure({ parts }: Case, { output }: CaseResult): string[] {
  const [expected = [], got = []] = [parts.get('expect') ?? '', output].map((text) => text.trimEnd().split('\n'));
  const first = [...expected, null].findIndex((line, at) => line !== got[at]);
  const mark = (sign: string, lines: string[]): string[] => lines.map((line) => `${sign} ${line}`);
  return [
    ...mark(' ', expected.slice(Math.max(0, first - 8), first)),
    ...mark('-', expected.slice(first)),
    ...mark('+', got.slice(first)),
  ];
}

async function judge(item: Case, { manager, env, record, signal }: SuiteOptions): Promise<Verdict> {
  const lacksRoot = needsRoot(item) && process.getuid?.() !== 0;
  if (lacksRoot || (manager === 'systemd' && !isRecorded(item))) return { outcome: 'skipped', output: '', log: '' };
  const result = await runCase(item, manager, env, signal);
  if (record && !result.output.includes('timed out:')) item.parts.set('expect', result.output);
  return { ...result, outcome: result.output === item.parts.get('expect') ? 'passed' : 'failed' };
}
