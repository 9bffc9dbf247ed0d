import type { Command, Probe, ProbeRole } from '../../../machines/service/config.ts';
import { parseCommandLine } from '../syntax/command-line.ts';
import { parseNetworkProbe } from '../values/address.ts';
import { boolean, integer, refuse, timeSpan } from '../values/basic.ts';
import { mapped, type Parser } from '../values/parser.ts';
import { rowsFor, type Directive } from './row.ts';

const { set, custom } = rowsFor('X-Tend', 'service');
const positiveSpan = mapped(timeSpan, (span) => (span > 0 ? span : refuse('use a time above 0')));

const probeValue: Parser<{ probe: Probe | null; commands: Command[] }> = {
  syntax: 'http:// URL, tcp://HOST:PORT, or command line',
  parse(value, context) {
    // A URL's percent signs are its own, so only %i and its kin, which no escape looks like, are replaced.
    const probe =
      value === ''
        ? null
        : parseNetworkProbe(/^\w+:\/\//.test(value) ? context.expand(value.replace(/%(?=[\da-f]{2})/gi, '%%')) : value);
    if (probe !== undefined) return { probe, commands: [] };
    const commands = [...parseCommandLine(value, context)];
    return commands.length === 1 ? { probe: { kind: 'command' }, commands } : refuse('use one command');
  },
};

const probe = (name: string, role: ProbeRole): Directive =>
  custom(name, probeValue, (service, value) => {
    service[role] = value.probe;
    service.commands = { ...service.commands, [role]: value.commands };
  });

/** tend's own settings. systemd ignores a section whose name begins with X-. */
export const extensionDirectives: readonly Directive[] = [
  probe('ReadinessProbe', 'readiness'),
  probe('LivenessProbe', 'liveness'),
  set('ProbeIntervalSec', 'probeInterval', positiveSpan),
  set('ProbeTimeoutSec', 'probeTimeout', positiveSpan),
  set('ProbeFailureThreshold', 'probeFailureThreshold', integer(1, 1000)),
  {
    ...rowsFor('X-Tend', 'execution').set('KeepSession', 'keepSession', boolean),
    note: "The processes stay in the daemon's session, and one that leaves it is left alone.",
  },
];
