import type { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { describeError, UserError } from '../system/errors.ts';
import type { Environment } from '../system/layout.ts';

export interface BusListener {
  owned(isOwned: boolean): void;
  unreachable(problem: string): void;
}

/** As much of the library as is used here. Its own types leave these calls out. */
interface Bus {
  readonly connection: EventEmitter;
  invokeDbus(
    call: { member: string; signature: string; body: string[] },
    answered: (error: unknown, result: unknown) => void,
  ): void;
}

const SYSTEM_SOCKET = '/run/dbus/system_bus_socket';

/** The bus on which a service with these variables will ask for its name. */
export function busAddressFor(env: Environment, userMode: boolean): string {
  const { DBUS_SYSTEM_BUS_ADDRESS: system, DBUS_SESSION_BUS_ADDRESS: session, XDG_RUNTIME_DIR: runtime } = env;
  if (userMode) return session ?? `unix:path=${runtime}/bus`;
  return system ?? (session && !existsSync(SYSTEM_SOCKET) ? session : `unix:path=${SYSTEM_SOCKET}`);
}

/** Tells whether a name has an owner, now and at each change, until `signal` is aborted. */
export async function watchBusName(
  address: string,
  name: string,
  listener: BusListener,
  signal: AbortSignal,
): Promise<void> {
  const fail = (error: unknown): void => {
    if (!signal.aborted) listener.unreachable(`the bus at ${address} cannot be reached: ${describeError(error)}`);
  };
  try {
    const { default: library } = await import('@homebridge/dbus-native');
    const { createClient } = library as unknown as {
      createClient(options: { stream: Socket; authMethods: string[] }): Bus;
    };
    const stream = connect({ path: socketOf(address), signal });
    const bus = createClient({ stream, authMethods: ['EXTERNAL'] });
    const tell = (isOwned: boolean): void => (signal.aborted ? undefined : listener.owned(isOwned));
    bus.connection.on('error', fail).on('end', () => fail(new Error('it has closed the connection')));
    bus.connection.on('message', ({ member, sender, body }: { member?: string; sender?: string; body?: string[] }) => {
      if (member === 'NameOwnerChanged' && sender === 'org.freedesktop.DBus' && body?.[0] === name)
        tell(body[2] !== '');
    });
    const rule = `type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='${name}'`;
    bus.invokeDbus({ member: 'AddMatch', signature: 's', body: [rule] }, (error) => error && fail(error));
    bus.invokeDbus({ member: 'NameHasOwner', signature: 's', body: [name] }, (error, has) =>
      error ? fail(error) : tell(Boolean(has)),
    );
  } catch (error) {
    fail(error);
  }
}

function socketOf(address: string): string {
  const [, kind, value = ''] = /(?:^|;)unix:(?:[^;]*,)?(path|abstract)=([^,;]+)/.exec(address) ?? [];
  if (!kind) throw new UserError('only unix:path= and unix:abstract= addresses are supported');
  return `${kind === 'abstract' ? '\0' : ''}${unescape(value)}`;
}
