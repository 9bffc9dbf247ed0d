import { SIGNAL } from '../../machines/service/outcome.ts';
import { describeError, UserError } from '../system/errors.ts';
import { Engine, type EngineOptions } from './engine.ts';
import type { KeeperConnection, Request } from './keeper/connection.ts';
import type { Attached } from './keeper/events.ts';
import type { Position } from './state/committer.ts';
import { rowsOf } from './state/format.ts';

/** How long services that nothing is known of get to end on SIGTERM. */
const GRACE = 10_000;

/** Resumes from an earlier daemon's state if there was one and it can be read, and otherwise begins with nothing running. */
export async function launchEngine(options: EngineOptions, attached: Attached): Promise<Engine> {
  const { journal, connection, events } = options;
  const position: Position = { lastEvent: 0, lastRequest: attached.lastRequest };
  if (attached.predecessors === 0) journal.remove();
  if (attached.predecessors > 0) {
    try {
      return resume(options, attached);
    } catch (error) {
      const aside = journal.setAside();
      const where = aside ? ` It has been moved to ${aside}.` : '';
      const message = `Cannot resume from the saved state: ${describeError(error)}.${where} Everything starts afresh.`;
      // A daemon that died before its first commit has left nothing, on disk or running.
      if (aside || attached.lastRequest > 0) events.emit('warning', null, message);
    }
  }
  if (attached.units.length > 0) await endUnknownServices(connection, attached.units, position);
  return new Engine(options, position);
}

function resume(options: EngineOptions, attached: Attached): Engine {
  const saved = options.journal.read();
  const position = saved.get('position') as Position | undefined;
  if (!position || !(position.lastRequest >= attached.lastRequest)) throw new UserError('it is out of date');
  const engine = new Engine(options, position, saved);
  const requests = rowsOf(saved, 'requests').flatMap(([, batch]) => batch);
  engine.committer.resend(requests.filter(([id]) => id > attached.lastRequest).sort(([a], [b]) => a - b));
  return engine;
}

/** Nothing could supervise them again, and starting their units beside them would double them. */
async function endUnknownServices(
  connection: KeeperConnection,
  units: readonly string[],
  position: Position,
): Promise<void> {
  const ask = (names: Iterable<string>, verb: string, ...fields: number[]): void =>
    connection.send([...names].map((unit): Request => [++position.lastRequest, unit, verb, ...fields]));
  // Adopting a process that is no longer there is answered with whether any other is.
  const PROBE = Number.MAX_SAFE_INTEGER;
  const occupied = new Set(units);
  const probed = new Set<string>();
  const emptied = (limit: number): Promise<void> =>
    new Promise((resolve) => {
      const timeout = setTimeout(resolve, limit);
      connection.listen(({ number, unit, news }) => {
        connection.tell('ack', (position.lastEvent = number));
        if (news?.kind === 'exited' && news.id === PROBE) probed.add(unit);
        const isEmpty = news?.kind === 'empty' || (news?.kind === 'exited' && !news.populated);
        if (news?.kind === 'lost' || (isEmpty && probed.has(unit))) occupied.delete(unit);
        if (occupied.size > 0) return;
        clearTimeout(timeout);
        resolve();
      });
    });
  ask(units, 'adopt', PROBE, 0);
  for (const signal of [SIGNAL.TERM, SIGNAL.KILL]) {
    ask(occupied, 'signal', signal, 1);
    if (occupied.size > 0) await emptied(GRACE);
  }
  ask(units, 'release');
  connection.listen(null);
}
