import type { EventEmitter } from 'node:events';
import { describeErrno } from '../../system/errors.ts';
import type { Engine, EngineEvents } from '../engine.ts';
import type { KeeperEvent } from './events.ts';
import { findOrphansOf } from './orphans.ts';

/** Takes one event from the root keeper, whose pid is `root`, to whatever it concerns. */
export function dispatch(engine: Engine, events: EventEmitter<EngineEvents>, root: number, event: KeeperEvent): void {
  try {
    route(engine, events, root, event);
  } catch (error) {
    // Were the daemon to die of it, its successor would be given the same event.
    events.emit(
      'warning',
      null,
      `Cannot handle an event of ${event.unit}. This is a bug in tend: ${(error as Error).stack}`,
    );
  }
}

function route(
  engine: Engine,
  events: EventEmitter<EngineEvents>,
  root: number,
  { number, unit, news }: KeeperEvent,
): void {
  const { committer, keepers, tree, driver } = engine;
  if (!committer.admit(number) || !news) return;
  const record = keepers.records.get(unit);
  switch (news.kind) {
    case 'attached':
      return;
    case 'signal':
      return void events.emit('signal', news);
    case 'clock-set':
      return tree.manager.send({ type: 'clock.set' });
    case 'held':
    case 'readable':
    case 'accepted': {
      const actor = tree.socketOf(unit);
      return actor && engine.sockets.deliver(actor, news);
    }
    case 'output':
      return void events.emit('output', unit, news);
    case 'flushed':
      keepers.flushed(unit, news.token);
      return engine.touch(unit, 'keeper');
    case 'dropped': {
      const cause = news.errno ? `cannot be written: ${describeErrno(news.errno)}` : 'can be written again';
      return void events.emit('warning', unit, `Its log ${cause}. ${news.count} lines have been dropped.`);
    }
    case 'opened':
      if (record) record.pid = news.pid;
      return engine.touch(unit, 'keeper');
    case 'lost':
      // While a new keeper is awaited, the death of one can only be that of the keeper before.
      if (record && (record.pid !== null || news.errno !== 0)) loseKeeper(engine, events, root, unit, news.errno);
      return;
    default: {
      if (!record) return;
      if ('lastSpawn' in news) {
        record.populated = ('populated' in news && news.populated) || news.lastSpawn !== record.lastSpawn;
        engine.touch(unit, 'keeper');
      }
      const actor = tree.serviceOf(unit);
      if (actor) driver.deliver(actor, news, record.populated);
    }
  }
}

function loseKeeper(
  { keepers, tree, driver, committer }: Engine,
  events: EventEmitter<EngineEvents>,
  root: number,
  unit: string,
  errno: number,
): void {
  const actor = tree.serviceOf(unit);
  const { main, control, populated, stored = [] } = actor?.getSnapshot().context ?? {};
  const pids = [main?.pid, control?.pid].flatMap((pid) => pid ?? []);
  // Like the keeper's tree before, they are killed before anything that the chart goes on to ask for.
  committer.request('', 'kill-orphans', findOrphansOf(root, pids, driver.runs.get(unit)?.invocationId ?? '?'));
  events.emit('warning', unit, errno ? `Cannot start its keeper: ${describeErrno(errno)}` : 'Its keeper has died.');
  keepers.forget(unit);
  tree.socketOf(unit)?.send({ type: 'keeper.lost' });
  if (populated || stored.length > 0) actor?.send({ type: 'keeper.lost' });
}
