import { assertEvent } from 'xstate';
import { actionBuilder } from '../unit/action.ts';
import type { SocketContext, SocketEffect, SocketEvent } from './context.ts';

const action = actionBuilder<SocketContext, SocketEvent, SocketEffect>();

export const queueListeners = action(({ context, enqueue }) => enqueue.assign({ pending: context.config.listeners }));

export const openNext = action(({ context, enqueue }) => {
  const [listener] = context.pending;
  if (listener) enqueue.emit({ type: 'open', listener });
});

export const holdListener = action(({ context: { held, pending }, event, enqueue }) => {
  assertEvent(event, 'listener.opened');
  enqueue.assign({ held: [...held, event.number], pending: [...event.more, ...pending.slice(1)] });
});

/** For one that was under way when the stop came. */
export const closeLatecomer = action(({ event, enqueue }) => {
  assertEvent(event, ['listener.opened', 'connection.accepted']);
  enqueue.emit({ type: 'close', numbers: [event.number] });
});

export const awaitTraffic = action(({ context: { held, config }, enqueue }) => {
  enqueue.emit({ type: config.unit === null ? 'accept' : 'await', numbers: held });
});

export const serveConnection = action(({ context, event, enqueue }) => {
  assertEvent(event, 'connection.accepted');
  const { name, accepted, connections } = context;
  const unit = `${name.replace(/(@.*)?\.socket$/, '')}@${accepted}-${event.label}.service`;
  enqueue.assign({
    accepted: accepted + 1,
    connections: [...connections, { number: event.number, unit, peer: event.peer }],
  });
  enqueue.emit({ type: 'startInstance', unit });
});

export const refuseConnection = action(({ context, event, enqueue }) => {
  assertEvent(event, 'connection.accepted');
  const limit =
    context.connections.length >= context.config.maxConnections ? 'MaxConnections' : 'MaxConnectionsPerSource';
  enqueue.assign({ refused: context.refused + 1 });
  enqueue.emit({ type: 'close', numbers: [event.number] });
  // A flood of connections must not become a flood of messages.
  if (Number.isInteger(Math.log10(context.refused + 1))) {
    enqueue.emit({
      type: 'warn',
      message: `Closed a connection: ${limit}= is reached. That makes ${context.refused + 1}.`,
    });
  }
});

export const dropConnection = action(({ context, event, enqueue }) => {
  assertEvent(event, 'connection.ended');
  enqueue.assign({ connections: context.connections.filter(({ number }) => number !== event.number) });
  enqueue.emit({ type: 'close', numbers: [event.number] });
});

/** Instances that run have descriptors of their own, and go on. */
export const closeAll = action(({ context: { held, connections }, enqueue }) => {
  enqueue.assign({ held: [], pending: [], connections: [] });
  enqueue.emit({ type: 'closeAll', numbers: [...held, ...connections.map(({ number }) => number)] });
});
