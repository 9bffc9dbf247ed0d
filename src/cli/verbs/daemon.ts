import { UserError } from '../../system/errors.ts';
import { oneOf, single, toggle } from '../flags.ts';
import { clientVerb, type Verb } from '../verb.ts';

export const daemonFlags = {
  console: oneOf(['text', 'json', 'none'], 'How output and changes of state reach standard output, by default text'),
  'exit-with': single('Start this unit, and exit with its status when it ends'),
  'as-systemd': toggle('Create /run/systemd/system, by which tools decide that systemd runs'),
  metrics: single('Serve /healthz, /readyz and /metrics on this HOST:PORT'),
  session: { ...single('Be the manager of a login, and announce it on this FIFO'), hidden: true },
  config: single('Read this file, not tend.conf from the unit path'),
} as const;

/** The launcher starts the daemon. This is here for its help, and for a command line that the launcher misread. */
export const daemon = clientVerb({
  usage: 'daemon [unit..]',
  summary: 'Run the manager in the foreground, and start these units or files, or else all that are enabled',
  examples: {
    'daemon nginx redis-server': 'Supervise two installed services',
    'daemon ./web.service': 'Supervise a file from outside the search path',
    'daemon --exit-with tests': 'Run the enabled services until the tests end',
  },
  table: daemonFlags,
  run() {
    throw new UserError('`daemon` must come before any flag that has a value.');
  },
});

export const daemonReload: Verb = {
  kind: 'change',
  usage: 'daemon-reload',
  summary: 'Run the generators, and read tend.conf and the unit files again',
  examples: { 'daemon-reload': 'Apply a change to tend.conf. Changed unit files are noticed without it.' },
  async run({ daemon }) {
    await daemon.reload();
    return 0;
  },
};

export const daemonReexec: Verb = {
  kind: 'change',
  usage: 'daemon-reexec',
  summary: 'Replace the daemon with a new one, which takes over the running services',
  examples: { 'daemon-reexec': 'Change to a release that has just been installed' },
  run({ daemon, io }) {
    daemon.reexecute(io.signal);
    return 0;
  },
};
