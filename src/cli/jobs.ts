import type { JobRequest, Refusal, RequestType } from '../../machines/manager/job.ts';
import { isDown } from '../../machines/manager/world.ts';
import { formatClause } from '../history/entry.ts';
import type { Supervisor } from '../runtime/supervisor.ts';
import type { JobOutcome } from '../runtime/receipts.ts';
import { printable } from '../system/bytes.ts';
import { showProgress } from './output/progress.ts';
import type { Call } from './verb.ts';

/** The LSB's statuses, as systemctl gives them. Any other refusal is 1. */
const refusalStatuses: Partial<Record<Refusal['reason'], number>> = {
  'not-applicable': 3,
  manual: 4,
  destructive: 4,
  'not-found': 5,
};

/** Queues a job for each unit, waits for them as the flags say, and explains each that fails. */
export async function runJobs(
  supervisor: Supervisor,
  { flags, io }: Call,
  type: RequestType,
  units: readonly string[],
): Promise<number> {
  const requests = units.map((unit): JobRequest => ({
    unit,
    type,
    mode: flags['job-mode'] ?? 'replace',
    origin: 'manual',
  }));
  const receipts = supervisor.request(requests);
  const endProgress = showProgress(supervisor, io);
  const complain = (status: number, message: string): number => {
    endProgress();
    io.err(`${message.split('\n').map(printable).join('\n')}\n`);
    return status;
  };
  const statuses = await Promise.all(
    receipts.map(async (receipt, index) => {
      const unit = units[index] ?? '';
      if ('reason' in receipt)
        return complain(refusalStatuses[receipt.reason] ?? 1, `Failed to ${type} ${unit}: ${receipt.message}`);
      const outcome = flags['no-block'] ? null : await receipt.finished;
      if (outcome && outcome.result !== 'done') return complain(1, explain(outcome));
      if (!flags.wait) return 0;
      await supervisor.until(() => isDown(supervisor.view(unit).activeState) && !supervisor.view(unit).job, io.signal);
      return supervisor.view(unit).activeState === 'failed' ? 1 : 0;
    }),
  );
  endProgress();
  return statuses.find(Boolean) ?? 0;
}

function explain({ job: { unit }, result, reason }: JobOutcome): string {
  if (result === 'canceled') return `Job for ${unit} canceled.`;
  if (result === 'invalid' || result === 'skipped') return `${unit} is not active, cannot reload.`;
  const clauses = [reason?.cause, reason?.event === 'job' ? undefined : reason?.response].flatMap((clause) =>
    clause ? formatClause(clause) : [],
  );
  const because = clauses.length > 0 ? `: ${clauses.join('; ')}` : '';
  return `Job for ${unit} failed${because}.\nSee \`tend status ${unit}\` and \`tend logs ${unit}\`.`;
}
