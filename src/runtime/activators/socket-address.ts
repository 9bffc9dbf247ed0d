// Linux's numbers and structures for sockets. They are the same on x64 and arm64, both of which are little-endian.
import { existsSync } from 'node:fs';
import { isIPv4, SocketAddress as NodeAddress } from 'node:net';
import type { Listener, SocketAddress, SocketConfig } from '../../../machines/socket/config.ts';
import type { Peer } from '../../../machines/socket/context.ts';
import { toBytes } from '../../system/bytes.ts';

const [AF_UNIX, AF_INET, AF_INET6, AF_NETLINK] = [1, 2, 10, 16];
const [IP, SOCKET, TCP, IPV6] = [0, 1, 6, 41];
const [SO_REUSEADDR, IPV6_V6ONLY] = [2, 26];
const types = { Stream: 1, Datagram: 2, Netlink: 3, SequentialPacket: 5 };

/** Each directive's level and name. */
const options: Readonly<Record<string, readonly [number, number]>> = {
  Broadcast: [SOCKET, 6],
  SendBuffer: [SOCKET, 7],
  ReceiveBuffer: [SOCKET, 8],
  KeepAlive: [SOCKET, 9],
  ReusePort: [SOCKET, 15],
  PassCredentials: [SOCKET, 16],
  BindToDevice: [SOCKET, 25],
  FreeBind: [IP, 15],
  NoDelay: [TCP, 1],
  KeepAliveTimeSec: [TCP, 4],
  KeepAliveIntervalSec: [TCP, 5],
  KeepAliveProbes: [TCP, 6],
  DeferAcceptSec: [TCP, 9],
};

/** The fields of the keeper's `open-socket`. */
export function socketRequest(
  { kind, address }: Extract<Listener, { address: unknown }>,
  config: SocketConfig,
): (string | number)[] {
  const bytes = encodeAddress(address);
  const domain = bytes.readUInt16LE();
  const isIp = address.family === 'ip';
  const settings: [number, number, number | string][] = isIp ? [[SOCKET, SO_REUSEADDR, 1]] : [];
  if (domain === AF_INET6 && config.bindIpv6Only !== 'default')
    settings.push([IPV6, IPV6_V6ONLY, Number(config.bindIpv6Only === 'ipv6-only')]);
  for (const [directive, value] of Object.entries(config.options)) {
    const [level = SOCKET, name = 0] = options[directive] ?? [];
    const needsIp = level !== SOCKET || directive === 'ReusePort' || directive === 'BindToDevice';
    const applies =
      directive === 'PassCredentials' ? !isIp : (isIp || !needsIp) && (level !== TCP || kind === 'Stream');
    if (applies && value !== 0) settings.push([level, name, value]);
  }
  const hex = (value: number | string): string =>
    (typeof value === 'string' ? toBytes(value) : Buffer.from(Int32Array.of(value).buffer)).toString('hex');
  return [
    ...[domain, types[kind], address.family === 'netlink' ? address.protocol : 0, bytes.toString('hex')],
    kind === 'Stream' || kind === 'SequentialPacket' ? Math.min(config.backlog, 2 ** 31 - 1) : -1,
    ~config.socketMode & 0o777,
    ...settings.flatMap(([level, name, value]) => [level, name, hex(value)]),
  ];
}

function encodeAddress(address: SocketAddress): Buffer {
  const structure = (family: number, size: number): Buffer => Buffer.alloc(size).fill(family, 0, 1);
  if (address.family === 'unix')
    return Buffer.concat([structure(AF_UNIX, 2), toBytes(address.path.replace(/^@/, '\0'))]);
  if (address.family === 'netlink') {
    const bytes = structure(AF_NETLINK, 12);
    bytes.writeUInt32LE(address.groups, 8);
    return bytes;
  }
  const host = address.host ?? (existsSync('/proc/net/if_inet6') ? '::' : '0.0.0.0');
  const bytes = isIPv4(host) ? structure(AF_INET, 16) : structure(AF_INET6, 28);
  bytes.writeUInt16BE(address.port, 2);
  if (isIPv4(host)) bytes.set(host.split('.').map(Number), 4);
  else groupsOf(host).forEach((group, at) => bytes.writeUInt16BE(group, 8 + 2 * at));
  return bytes;
}

/** A URL writes every IPv6 address in hex alone, with at most one `::`. */
function groupsOf(host: string): number[] {
  const halves = new URL(`http://[${host}]`).hostname.slice(1, -1).split('::');
  const [head = [], tail = []] = halves.map((half) =>
    half
      .split(':')
      .filter(Boolean)
      .map((group) => parseInt(group, 16)),
  );
  return [...head, ...Array<number>(8 - head.length - tail.length).fill(0), ...tail];
}

/** Null for a peer that has no IP address. */
export function decodePeer(bytes: Buffer): Peer | null {
  const family = bytes.length >= 16 ? bytes.readUInt16LE() : 0;
  if (family === AF_INET) return { host: bytes.subarray(4, 8).join('.'), port: bytes.readUInt16BE(2) };
  if (family !== AF_INET6) return null;
  const written = bytes.toString('hex', 8, 24).replace(/.{4}(?!$)/g, '$&:');
  const { address } = new NodeAddress({ address: written, family: 'ipv6' });
  return { host: address.replace(/^::ffff:(?=\d+\.)/, ''), port: bytes.readUInt16BE(2) };
}
