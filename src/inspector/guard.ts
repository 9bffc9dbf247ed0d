import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export interface Admitted {
  /** What follows the token. */
  readonly path: string;
  readonly query: URLSearchParams;
}

/** Any port will do, so that `ssh -L` works. It is the name that a page with a rebound domain cannot fake. */
const LOOPBACK = /^(127\.0\.0\.1|localhost)(:\d+)?$/;

/** Gives the HTTP status with which to refuse a request, or else what it asks for. */
export function admit(
  { method, url = '', headers: { host = '', origin } }: IncomingMessage,
  token: string,
): Admitted | number {
  // A browser names the origin of every WebSocket and cross-site read. A request without one is a visit, or a program's.
  if (!LOOPBACK.test(host) || (origin !== undefined && origin !== `http://${host}`)) return 403;
  // The token is in the path and not in a cookie, which every other port of the host would be sent too.
  const [, offered = '', path = '', query] = /^\/([^/]*)\/([^?]*)(?:\?(.*))?$/.exec(url) ?? [];
  const [given, expected] = [Buffer.from(offered), Buffer.from(token)];
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) return 403;
  return method === 'GET' || method === 'HEAD' ? { path, query: new URLSearchParams(query) } : 405;
}
