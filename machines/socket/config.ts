import type { TriggerLimit } from '../unit/activator.ts';

export type SocketAddress =
  /** An abstract name begins with `@`. */
  | { readonly family: 'unix'; readonly path: string }
  /** With no host, it is every address of both IPv6 and IPv4. */
  | { readonly family: 'ip'; readonly host: string | null; readonly port: number }
  | { readonly family: 'netlink'; readonly protocol: number; readonly groups: number };

/** `text` is the address or the path, as the file has it. */
export type Listener = { readonly text: string } & (
  | { readonly kind: 'Stream' | 'Datagram' | 'SequentialPacket' | 'Netlink'; readonly address: SocketAddress }
  | { readonly kind: 'FIFO' | 'Special' | 'USBFunction' | 'USBEndpoint' }
);

export interface SocketConfig extends TriggerLimit {
  readonly kind: 'socket';
  /** Null under Accept=yes, where each connection has an instance of a template. */
  readonly unit: string | null;
  readonly listeners: readonly Listener[];
  readonly maxConnections: number;
  /** 0 is no limit. */
  readonly maxConnectionsPerSource: number;

  // The rest is carried for the runtime.
  readonly descriptorName: string;
  readonly user: string | null;
  readonly group: string | null;
  readonly socketMode: number;
  readonly directoryMode: number;
  readonly backlog: number;
  readonly bindIpv6Only: 'default' | 'both' | 'ipv6-only';
  /** By directive, such as KeepAlive. */
  readonly options: Readonly<Record<string, number | string>>;
  readonly writable: boolean;
  readonly removeOnStop: boolean;
  readonly symlinks: readonly string[];
}
