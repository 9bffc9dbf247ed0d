import type { Answer } from '../../machines/manager/effects.ts';
import type { Job, JobResult, Refusal } from '../../machines/manager/job.ts';
import type { HistoryEntry } from '../history/entry.ts';

export interface JobOutcome {
  readonly job: Job;
  readonly result: JobResult;
  /** What the unit's history gave as the reason when the job ended. The unit may have gone on since. */
  readonly reason: HistoryEntry | undefined;
}

/** `finished` gives null for a request that needed no job. */
export type Receipt = Refusal | { readonly finished: Promise<JobOutcome | null> };

/** Matches the manager's answers, and the ends of jobs, with those who asked. */
export class Receipts {
  #receipts: Receipt[] = [];
  readonly #waiting = new Map<number, { finished: Promise<JobOutcome>; finish: (outcome: JobOutcome) => void }>();

  /** `send` hands requests to the manager, which answers before it returns. */
  ask(send: () => void): Receipt[] {
    send();
    return this.#receipts.splice(0);
  }

  answered(answers: readonly Answer[]): void {
    this.#receipts = answers.map((answer) =>
      'reason' in answer
        ? answer
        : { finished: answer.job === null ? Promise.resolve(null) : this.#waitFor(answer.job) },
    );
  }

  finished(outcome: JobOutcome): void {
    this.#waiting.get(outcome.job.id)?.finish(outcome);
    this.#waiting.delete(outcome.job.id);
  }

  #waitFor(id: number): Promise<JobOutcome> {
    const known = this.#waiting.get(id);
    if (known) return known.finished;
    let finish!: (outcome: JobOutcome) => void;
    const finished = new Promise<JobOutcome>((resolve) => (finish = resolve));
    this.#waiting.set(id, { finished, finish });
    return finished;
  }
}
