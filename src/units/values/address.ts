import { isIP } from 'node:net';
import type { Probe } from '../../../machines/service/config.ts';
import type { SocketAddress } from '../../../machines/socket/config.ts';
import { toBytes } from '../../system/bytes.ts';
import { normalizePath, refuse } from './basic.ts';
import type { Parser } from './parser.ts';

const LONGEST_SOCKET_PATH = 107;
/** From linux/netlink.h. */
const netlinkFamilies = new Map(
  Object.entries({
    route: 0,
    firewall: 3,
    'inet-diag': 4,
    nflog: 5,
    xfrm: 6,
    selinux: 7,
    iscsi: 8,
    audit: 9,
    'fib-lookup': 10,
    connector: 11,
    netfilter: 12,
    'kobject-uevent': 15,
    generic: 16,
  }),
);

/** Reads `host:port`, `[IPv6]:port` or a bare port. */
export function splitHostPort(text: string): { host: string | null; port: number } | undefined {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]:|([^:[\]]*):)?(\d{1,5})$/.exec(text) ?? [];
  return port && Number(port) <= 65535 ? { host: bracketed ?? (plain || null), port: Number(port) } : undefined;
}

export const socketAddress: Parser<SocketAddress> = {
  syntax: 'path, @name, port, IPv4:port or [IPv6]:port',
  parse(value, { expand }) {
    const text = expand(value);
    if (/^[/@]./.test(text)) {
      const path = text.startsWith('/') ? normalizePath(text).replace(/^\/var\/run\//, '/run/') : text;
      return toBytes(path).length <= LONGEST_SOCKET_PATH
        ? { family: 'unix', path }
        : refuse(`a socket's path can have only ${LONGEST_SOCKET_PATH} bytes`);
    }
    const { host = null, port = 0 } = splitHostPort(text) ?? {};
    const isValid = port > 0 && (host === null || (isIP(host) !== 0 && !host.includes('%')));
    return isValid
      ? { family: 'ip', host, port }
      : refuse('use an absolute path, @name, a port, or an address such as 127.0.0.1:80 or [::1]:80');
  },
};

export const netlinkAddress: Parser<SocketAddress> = {
  syntax: 'family and group',
  parse(value) {
    const [, family = '', groups = 0] = /^(\S+)(?:\s+(\d{1,9}))?$/.exec(value) ?? [];
    const protocol =
      netlinkFamilies.get(family) ?? refuse(`use one of ${[...netlinkFamilies.keys()].join(', ')}, and then a group`);
    return { family: 'netlink', protocol, groups: Number(groups) };
  },
};

/** Undefined for a value that is not a URL, and so is a command line. */
export function parseNetworkProbe(text: string): Probe | undefined {
  if (/^https?:\/\//.test(text))
    return URL.canParse(text) ? { kind: 'http', url: text } : refuse('use a URL such as http://127.0.0.1:8080/health');
  if (!/^[a-z]+:\/\//i.test(text)) return undefined;
  const { host, port } = splitHostPort(text.replace(/^tcp:\/\//, '')) ?? {};
  return host && port ? { kind: 'tcp', host, port } : refuse('use an http:// URL, tcp://HOST:PORT, or a command line');
}
