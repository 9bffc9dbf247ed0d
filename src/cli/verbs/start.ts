import type { RequestType } from '../../../machines/manager/job.ts';
import { runJobs } from '../jobs.ts';
import { expandNames, unitName } from '../names.ts';
import type { Verb } from '../verb.ts';

const jobVerb = (
  name: string,
  type: RequestType,
  summary: string,
  examples: Verb['examples'],
  aliases?: string[],
): Verb => ({
  kind: 'change',
  usage: `${name} <unit..>`,
  summary,
  examples,
  aliases,
  heeds: type === 'start' || type === 'restart' ? ['no-block', 'wait', 'job-mode'] : ['no-block', 'job-mode'],
  run: (call) => runJobs(call.supervisor, call, type, expandNames(call.args, call.supervisor)),
});

export const jobVerbs: readonly Verb[] = [
  jobVerb('start', 'start', 'Start units, and what they need', {
    'start nginx': 'Return when nginx is ready, or has failed',
    'start --wait backup': 'Return when it has ended again',
  }),
  jobVerb('stop', 'stop', 'Stop units, and what requires them', { "stop 'worker@*'": 'Stop every instance' }),
  jobVerb('restart', 'restart', 'Stop units if they run, and start them', {
    'restart nginx': 'Apply a changed unit file',
  }),
  jobVerb(
    'try-restart',
    'try-restart',
    'Restart those of the units that run',
    { 'try-restart nginx': 'Leave it stopped if it is' },
    ['condrestart'],
  ),
  jobVerb('reload', 'reload', 'Have services read their own configuration again', {
    'reload nginx': 'Run its ExecReload=',
  }),
  jobVerb('reload-or-restart', 'reload-or-restart', 'Reload the units that can, and restart the others', {
    'reload-or-restart nginx cron': 'Apply new configuration in the gentlest way',
  }),
  jobVerb(
    'try-reload-or-restart',
    'try-reload-or-restart',
    'Reload or restart those of the units that run',
    {
      'try-reload-or-restart nginx': 'Leave it stopped if it is',
    },
    ['force-reload', 'reload-or-try-restart'],
  ),
  {
    kind: 'change',
    usage: 'isolate <unit>',
    summary: 'Start a target, and stop all that it does not need',
    examples: { 'isolate multi-user': 'Run the enabled services and no others' },
    heeds: ['no-block'],
    run(call) {
      const units = call.args.map((text) => unitName(text.includes('.') ? text : `${text}.target`));
      return runJobs(call.supervisor, { ...call, flags: { ...call.flags, 'job-mode': 'isolate' } }, 'start', units);
    },
  },
];
