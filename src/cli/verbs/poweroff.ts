import type { EndAction } from '../../../machines/unit/definition.ts';
import { UserError } from '../../system/errors.ts';
import type { Verb } from '../verb.ts';

const endVerb = (kind: EndAction['kind'], usage: string, summary: string, examples: Verb['examples']): Verb => ({
  kind: 'change',
  usage,
  summary,
  examples,
  heeds: ['force'],
  run({ args: [argument = ''], flags, supervisor }) {
    const status = kind === 'exit' ? Number(argument) : 0;
    if (!Number.isInteger(status) || status < 0 || status > 255)
      throw new UserError(`"${argument}" is not an exit status from 0 to 255.`);
    const urgency = flags.force ? 'forced' : 'orderly';
    // The caller gets its answer first, since with nothing to stop the end comes at once.
    setImmediate(() =>
      supervisor.shutDown({
        kind,
        urgency,
        status,
        argument: kind === 'reboot' ? argument : '',
        cause: `\`tend ${kind}\``,
      }),
    );
    return 0;
  },
});

export const endVerbs: readonly Verb[] = [
  endVerb('exit', 'exit [status]', 'Stop everything, and end the daemon', {
    'exit 3': 'End the container with status 3',
  }),
  endVerb('poweroff', 'poweroff', "End the daemon, and run tend.conf's PoweroffCommand=", {
    poweroff: 'End the container',
  }),
  endVerb('halt', 'halt', "End the daemon, and run tend.conf's HaltCommand=", {
    'halt --force': 'Skip the stop commands',
  }),
  endVerb('reboot', 'reboot [argument]', "End the daemon, and run tend.conf's RebootCommand=", {
    reboot: 'Leave the new start to a restart policy',
  }),
];
