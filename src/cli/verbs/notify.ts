import { UserError } from '../../system/errors.ts';
import { single, toggle } from '../flags.ts';
import { clientVerb } from '../verb.ts';

/** The launcher hands this verb to src/keeper/notify-client.c. It is here for help, completion and the reference. */
export const notify = clientVerb({
  usage: 'notify [assignment..]',
  summary: 'Send an sd_notify message from inside a service, which needs NotifyAccess=all',
  examples: {
    "notify --ready --status='Listening'": 'Report that the service has started',
    'notify WATCHDOG=1': 'Ping the watchdog',
  },
  table: {
    ready: toggle('Send READY=1'),
    reloading: toggle('Send RELOADING=1'),
    stopping: toggle('Send STOPPING=1'),
    status: single('Send this text as STATUS='),
    pid: toggle("Send the caller's pid as MAINPID=, or with --pid=PID another"),
    'no-block': toggle('Do not wait until the message has been read'),
    booted: toggle('Send nothing, and exit 0 if /run/systemd/system exists'),
  },
  run() {
    throw new UserError('`notify` must be the first word, and takes neither --user nor --system.');
  },
});
