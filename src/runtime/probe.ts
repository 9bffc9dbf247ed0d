import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import type { Probe } from '../../machines/service/config.ts';
import { describeError } from '../system/errors.ts';

/** Tries a service over the network. Gives what is wrong with it, or null. The chart has the time limit. */
export async function runProbe(
  probe: Exclude<Probe, { kind: 'command' }>,
  signal: AbortSignal,
): Promise<string | null> {
  try {
    if (probe.kind === 'tcp') {
      const socket = connect({ host: probe.host, port: probe.port, signal });
      await once(socket, 'connect');
      socket.destroy();
      return null;
    }
    const { get } = await (probe.url.startsWith('https:') ? import('node:https') : import('node:http'));
    // The question is whether it answers, and a service's certificate is seldom for the address that it is probed at.
    const request = get(probe.url, {
      signal,
      agent: false,
      rejectUnauthorized: false,
      headers: { 'user-agent': 'tend-probe' },
    });
    const [{ statusCode = 0 }] = (await once(request, 'response')) as [IncomingMessage];
    request.on('error', () => undefined).destroy();
    return statusCode >= 200 && statusCode < 400 ? null : `it answered with status ${statusCode}`;
  } catch (error) {
    return describeError(error instanceof AggregateError ? error.errors[0] : error);
  }
}
