import { assertEvent } from 'xstate';
import { watchdogInterval } from '../delays.ts';
import { action } from './action.ts';

/** Records a datagram, and raises one event for each thing that it asks. */
export const dispatchNotification = action(({ context, event, enqueue }) => {
  assertEvent(event, 'notified');
  const { message } = event;
  enqueue.assign({
    announced: message.announce ?? context.announced,
    statusText: message.status ?? context.statusText,
    statusErrno: message.errno ?? context.statusErrno,
    watchdogOverride: message.watchdogInterval ?? context.watchdogOverride,
  });
  if (message.mainPid !== undefined) enqueue.raise({ type: 'notify.mainPid', mainCandidate: message.mainPid });
  if (message.answersReload) enqueue.raise({ type: 'notify.answeredReload' });
  if (message.announce) enqueue.raise({ type: `notify.${message.announce}` });
  if (message.extendTimeout !== undefined) enqueue.raise({ type: 'notify.extendTimeout', by: message.extendTimeout });
  if (message.watchdog) enqueue.raise({ type: message.watchdog === 'ping' ? 'watchdog.ping' : 'watchdog.missed' });
  if (message.watchdogInterval !== undefined) enqueue.raise({ type: 'notify.watchdogInterval' });
});

export const refuseNotification = action(({ context, event, enqueue }) => {
  assertEvent(event, 'notified');
  // Closing a barrier's descriptor is the whole of answering it, and any process may ask for that.
  const numbers = event.descriptors.map(({ number }) => number);
  if (numbers.length > 0) enqueue.emit({ type: 'closeDescriptors', numbers });
  if (Object.keys(event.message).length === 0) return;
  const message = `Ignored a notification from a process that NotifyAccess=${context.config.notifyAccess} does not admit`;
  enqueue.emit({ type: 'warn', message });
});

export const updateStore = action(({ context, event, enqueue }) => {
  assertEvent(event, 'notified');
  const { store, removeStored } = event.message;
  if (event.descriptors.length === 0 && removeStored === undefined) return;

  const stored = context.stored.filter(({ name }) => name !== removeStored);
  const unwanted = context.stored.filter(({ name }) => name === removeStored).map(({ number }) => number);
  const added: number[] = [];
  for (const { number, sameAs } of event.descriptors) {
    const wanted = store !== undefined && !stored.some((descriptor) => descriptor.number === sameAs);
    const fits = stored.length < context.config.descriptorStoreMax;
    if (wanted && fits) stored.push({ number, name: store.name });
    if (wanted && !fits)
      enqueue.emit({ type: 'warn', message: 'Closed a descriptor: FileDescriptorStoreMax= is reached' });
    (wanted && fits ? added : unwanted).push(number);
  }
  enqueue.assign({ stored });
  if (store?.poll && added.length > 0) enqueue.emit({ type: 'watchDescriptors', numbers: added });
  if (unwanted.length > 0) enqueue.emit({ type: 'closeDescriptors', numbers: unwanted });
});

export const forgetDescriptor = action(({ context, event, enqueue }) => {
  assertEvent(event, 'descriptor.hungUp');
  enqueue.assign({ stored: context.stored.filter(({ number }) => number !== event.number) });
});

export const forgetAnnouncement = action(({ enqueue }) => enqueue.assign({ announced: null }));

export const extendTimeouts = action(({ event, enqueue }) => {
  assertEvent(event, 'notify.extendTimeout');
  const delays = ['timeoutStart', 'timeoutStop', 'timeoutAbort', 'runtimeMax', 'watchdog'];
  enqueue.emit({ type: 'postpone', delays, by: event.by });
});

export const armWatchdog = action(({ context, event, enqueue }) => {
  if (watchdogInterval(context) < Infinity) enqueue.raise({ type: 'watchdog.arm' });
  else if (event.type === 'notify.watchdogInterval') enqueue.raise({ type: 'watchdog.disarm' });
});

export const disarmWatchdog = action(({ context, enqueue }) => {
  if (watchdogInterval(context) < Infinity) enqueue.raise({ type: 'watchdog.disarm' });
});

export const raiseWatchdogMissed = action(({ enqueue }) => enqueue.raise({ type: 'watchdog.missed' }));
