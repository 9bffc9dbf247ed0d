import { randomBytes } from 'node:crypto';
import type { Actor } from 'xstate';
import { graphOf } from '../../../machines/manager/graph.ts';
import { isAtRest } from '../../../machines/manager/world.ts';
import type { Peer, SocketEffect } from '../../../machines/socket/context.ts';
import type { socketMachine } from '../../../machines/socket/machine.ts';
import { describeErrno, describeError } from '../../system/errors.ts';
import { parseName } from '../../units/name.ts';
import type { ListenerNews } from '../keeper/events.ts';
import type { ActivatorParts } from './driver.ts';
import { decodePeer } from './socket-address.ts';
import { finishListener, prepareListener, removeNodes } from './socket-files.ts';

export type SocketActor = Actor<typeof socketMachine>;

/** A descriptor that a socket unit's keeper lends to a service. */
export interface LentSocket {
  readonly lender: string;
  readonly number: number;
  readonly name: string;
  readonly peer?: Peer | null;
}

/** Stands between the socket chart and the keeper that holds its descriptors. */
export class SocketDriver {
  readonly #parts: ActivatorParts;

  constructor(parts: ActivatorParts) {
    this.#parts = parts;
  }

  perform(actor: SocketActor, effect: SocketEffect): void {
    const { keepers, definitions } = this.#parts;
    const { name, config } = actor.getSnapshot().context;
    switch (effect.type) {
      case 'open':
        return this.#opening(actor, () => {
          const service = config.unit === null ? undefined : definitions.peek(config.unit).service?.execution;
          keepers.address(name, 'lend');
          keepers.ask(name, ...prepareListener(effect.listener, config, service));
        });
      case 'await':
      case 'accept':
      case 'close':
        return keepers.ask(name, `${effect.type}-held`, ...effect.numbers);
      case 'closeAll':
        keepers.ask(name, 'close-held', ...effect.numbers);
        try {
          if (config.removeOnStop) removeNodes(config);
        } catch (error) {
          this.#parts.warn(name, `Cannot remove its files: ${describeError(error)}`);
        }
        return this.resume(actor);
      case 'startInstance':
        return this.#startInstance(name, effect.unit);
      case 'warn':
        return this.#parts.warn(name, effect.message);
    }
  }

  deliver(actor: SocketActor, news: ListenerNews): void {
    const { config, pending } = actor.getSnapshot().context;
    if (news.kind === 'readable') return actor.send({ type: 'listener.readable' });
    if (news.kind === 'accepted') {
      if (news.errno)
        return actor.send({
          type: 'listener.failed',
          problem: `it cannot accept a connection: ${describeErrno(news.errno)}`,
        });
      const peer = decodePeer(news.peer);
      const label = peer ? `${peer.host}:${peer.port}` : randomBytes(4).toString('hex');
      return actor.send({ type: 'connection.accepted', number: news.number, peer, label });
    }
    this.#opening(actor, () => {
      if (news.errno) throw new Error(describeErrno(news.errno));
      try {
        actor.send({
          type: 'listener.opened',
          number: news.number,
          more: pending[0] ? finishListener(pending[0], config) : [],
        });
      } catch (error) {
        this.#parts.keepers.ask(actor.id, 'close-held', news.number);
        throw error;
      }
    });
  }

  /** A stop is over only when nothing can connect any more. */
  resume(actor: SocketActor): void {
    if (!actor.getSnapshot().matches({ lifecycle: 'closing' })) return;
    this.#parts.keepers.flush(actor.id, () => actor.send({ type: 'listeners.closed' }));
  }

  /** To be called for each unit that may have come to rest. */
  noticeEnd(unit: string): void {
    const { actor, connection } = this.#connectionOf(unit) ?? {};
    if (connection && isAtRest(this.#parts.tree.context, unit))
      actor?.send({ type: 'connection.ended', number: connection.number });
  }

  /** An instance gets its connection, and any other service the listeners of each socket unit that starts it. */
  lentTo(unit: string): LentSocket[] {
    const lend = (actor: SocketActor, number: number): LentSocket => {
      const { name, config } = actor.getSnapshot().context;
      return { lender: this.#parts.keepers.address(name, 'lend'), number, name: config.descriptorName };
    };
    const served = this.#connectionOf(unit);
    if (served) return [{ ...lend(served.actor, served.connection.number), peer: served.connection.peer }];
    const sockets = [...graphOf(this.#parts.tree.context.units).related(unit, 'TriggeredBy')].sort();
    return sockets.flatMap((name) => {
      const actor = this.#parts.tree.socketOf(name);
      return actor?.getSnapshot().context.held.map((number) => lend(actor, number)) ?? [];
    });
  }

  #connectionOf(unit: string) {
    const actor = unit.includes('@') ? this.#parts.tree.socketOf(`${parseName(unit)?.prefix}.socket`) : undefined;
    const connection = actor?.getSnapshot().context.connections.find((candidate) => candidate.unit === unit);
    return actor && connection && { actor, connection };
  }

  #startInstance(socket: string, unit: string): void {
    const { definitions, tree, warn } = this.#parts;
    try {
      definitions.load([unit]);
      tree.manager.send({ type: 'trigger.fired', activator: socket, unit });
    } catch (error) {
      warn(socket, `Cannot start ${unit}: ${describeError(error)}`);
    }
    const { loadError } = definitions.peek(unit);
    if (loadError) warn(socket, `Cannot serve a connection: ${loadError}`);
    this.noticeEnd(unit);
  }

  #opening(actor: SocketActor, work: () => void): void {
    const [listener] = actor.getSnapshot().context.pending;
    try {
      work();
    } catch (error) {
      actor.send({
        type: 'listener.failed',
        problem: `Listen${listener?.kind}=${listener?.text} cannot be opened: ${describeError(error)}`,
      });
    }
  }
}
