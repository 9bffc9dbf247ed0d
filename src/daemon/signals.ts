import { constants } from 'node:os';
import type { Ending } from '../../machines/manager/effects.ts';
import type { DaemonControl } from '../cli/verb.ts';
import type { SignalNews } from '../runtime/keeper/events.ts';
import { RTMIN, signalName } from '../system/signals.ts';

const { SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGPWR } = constants.signals;

/** The real-time ones are what container runtimes send to systemd. */
const endings = new Map<number, Ending['kind']>([
  [SIGTERM, 'exit'],
  [SIGINT, 'exit'],
  [SIGQUIT, 'exit'],
  [SIGPWR, 'poweroff'],
  [RTMIN + 3, 'halt'],
  [RTMIN + 4, 'poweroff'],
  [RTMIN + 5, 'reboot'],
]);

/** One interrupt can arrive twice: from the terminal and from a wrapper such as npm, or from `timeout` at once. */
const ECHO_TIME = { otherSender: 1000, sameSender: 5 };

/** Returns the function that acts on each signal to the root keeper. */
export function signalHandler(
  { supervisor, reload }: DaemonControl,
  onHangUp: 'reload' | 'exit',
): (news: SignalNews) => void {
  let interrupt: { sender: number; at: number } | undefined;
  return ({ signal, sender, at }) => {
    if (signal === SIGHUP && onHangUp === 'reload') return void reload().catch(() => undefined);
    const kind = signal === SIGHUP ? 'exit' : endings.get(signal);
    if (!kind) return;
    const isEcho =
      interrupt && at - interrupt.at < ECHO_TIME[interrupt.sender === sender ? 'sameSender' : 'otherSender'];
    if (signal === SIGINT && supervisor.state === 'stopping' && !isEcho) supervisor.forceShutdown();
    else supervisor.shutDown({ kind, cause: `SIG${signalName(signal)}` });
    if (signal === SIGINT) interrupt ??= { sender, at };
  };
}
