import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { WebSocketServer } from 'ws';
import { describeError, UserError } from '../system/errors.ts';
import { admit } from './guard.ts';
import { viewerOn, type Viewer } from './viewer.ts';

export interface Site {
  /** By name. `index.html` is the front page. */
  readonly files: ReadonlyMap<string, string>;
  /** WebSockets by name. Each lasts as long as its promise. */
  readonly channels: ReadonlyMap<string, (viewer: Viewer, query: URLSearchParams) => Promise<unknown>>;
  /** The one other origin that a page may load, in a frame. */
  readonly framed?: string;
}

const HOST = '127.0.0.1';
const mediaTypes: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

/** Serves a site on loopback, under a new token. Gives its address. */
export async function serveSite(site: Site, port: number, warn: (message: string) => void): Promise<string> {
  const token = randomBytes(24).toString('base64url');
  const headers = headersFor(site);
  const server = createServer((request, response) => {
    const verdict = admit(request, token);
    const name = typeof verdict === 'number' ? '' : verdict.path || 'index.html';
    const body = site.files.get(name);
    const status = typeof verdict === 'number' ? verdict : body === undefined ? 404 : 200;
    const type = `${(body && mediaTypes[extname(name)]) ?? 'text/plain'}; charset=utf-8`;
    response.writeHead(status, { ...headers, 'content-type': type });
    response.end(body ?? `${STATUS_CODES[status]}. Use the address that \`tend inspect\` printed.\n`);
  });

  const sockets = new WebSocketServer({ noServer: true, maxPayload: 1024 });
  server.on('upgrade', (request, socket, head) => {
    const refuse = (status: number): void => {
      socket.on('error', () => socket.destroy());
      socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\n\r\n`, () => socket.destroy());
    };
    const verdict = admit(request, token);
    if (typeof verdict === 'number') return refuse(verdict);
    const channel = site.channels.get(verdict.path);
    if (!channel) return refuse(404);
    sockets.handleUpgrade(request, socket, head, (connection) => {
      channel(viewerOn(connection), verdict.query)
        .catch((error: unknown) => warn(describeError(error)))
        .finally(() => connection.close());
    });
  });

  await once(server.listen(port, HOST), 'listening').catch((error: unknown) => {
    throw new UserError(`cannot listen on ${HOST}:${port}: ${describeError(error)}. Choose another --port.`);
  });
  return `http://${HOST}:${(server.address() as AddressInfo).port}/${token}/`;
}

function headersFor({ framed = "'none'" }: Site): Record<string, string> {
  const policy = [
    ...["default-src 'none'", "script-src 'self'", "connect-src 'self'", 'img-src data:', `frame-src ${framed}`],
    // A chart brings its own style element.
    "style-src 'self' 'unsafe-inline'",
    ...["base-uri 'none'", "form-action 'none'", "frame-ancestors 'none'"],
  ];
  return {
    'content-security-policy': policy.join('; '),
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  };
}
