import { UserError } from '../../system/errors.ts';
import { print } from '../io.ts';
import { matcherFor } from '../names.ts';
import { printTable } from '../output/table.ts';
import type { Verb } from '../verb.ts';

export const listJobs: Verb = {
  kind: 'query',
  usage: 'list-jobs [pattern..]',
  summary: 'List the starts, stops and reloads that are queued or under way',
  examples: { 'list-jobs': 'See what a slow start-up is waiting for' },
  heeds: ['output', 'no-legend'],
  run(call) {
    const { args, flags, io, supervisor } = call;
    const matches = matcherFor(args);
    const jobs = supervisor.jobs().filter(({ unit }) => matches(unit));
    const rows = jobs.map(({ id, unit, type, state }) => ({
      job: id,
      unit,
      type,
      state: state === 'running' ? state : 'waiting',
    }));
    if (rows.length === 0 && !flags.output && !flags['no-legend']) print(io, ['No jobs running.']);
    else printTable(call, { columns: ['job', 'unit', 'type', 'state'], rows, footer: [`${rows.length} jobs listed.`] });
    return 0;
  },
};

export const cancel: Verb = {
  kind: 'change',
  usage: 'cancel [job..]',
  summary: 'Withdraw jobs, or all of them',
  examples: { 'cancel 12': 'Withdraw the job that list-jobs shows as 12' },
  run({ args, supervisor }) {
    const queued = supervisor.jobs().map(({ id }) => id);
    const unknown = args.find((id) => !queued.includes(Number(id)));
    if (unknown !== undefined)
      throw new UserError(`Job ${unknown} does not exist. \`tend list-jobs\` shows those that do.`);
    supervisor.cancelJobs(args.length > 0 ? args.map(Number) : queued);
    return 0;
  },
};
