import { pathTests } from '../../../machines/path/config.ts';
import type { Listener, SocketAddress } from '../../../machines/socket/config.ts';
import { timerBases, type Schedule } from '../../../machines/timer/config.ts';
import { formatCalendar } from '../calendar/format.ts';
import { parseCalendar } from '../calendar/parse.ts';
import { typeOf } from '../name.ts';
import { netlinkAddress, socketAddress } from '../values/address.ts';
import {
  absolutePath,
  boolean,
  count,
  fileMode,
  integer,
  oneOf,
  refuse,
  size,
  text,
  timeSpan,
} from '../values/basic.ts';
import { account } from '../values/execution.ts';
import { mapped, optional, words, type Parser } from '../values/parser.ts';
import { unitName } from '../values/unit.ts';
import { inert, rowsFor, type Directive } from './row.ts';

const socket = rowsFor('Socket', 'socket');
const timer = rowsFor('Timer', 'timer');
const path = rowsFor('Path', 'path');

const onAddress = (kind: Extract<Listener, { address: unknown }>['kind'], parser: Parser<SocketAddress>): Directive =>
  socket.list(`Listen${kind}`, 'listeners', {
    syntax: parser.syntax,
    parse: (value, context) => [{ kind, text: context.expand(value), address: parser.parse(value, context) }],
  });

const onFile = (kind: 'FIFO' | 'Special' | 'USBFunction'): Directive =>
  socket.list(
    `Listen${kind}`,
    'listeners',
    mapped(absolutePath, (file) => [{ kind, text: file }]),
  );

const option = (name: string, parser: Parser<boolean | number | string>): Directive =>
  socket.custom(name, parser, (settings, value) => {
    settings.options = { ...settings.options, [name]: typeof value === 'boolean' ? Number(value) : value };
  });

const wholeSeconds = mapped(timeSpan, (span) => Math.min(Math.ceil(span / 1000), 32767));
const descriptorName = mapped(text, (name) =>
  /^[ -9;-~]{0,255}$/.test(name) ? name : refuse('use up to 255 ASCII characters, and no colon'),
);
const serviceName = mapped(unitName, (name) => (typeOf(name) === 'service' ? name : refuse('name a .service unit')));

const calendar: Parser<Schedule[]> = {
  syntax: 'calendar expression',
  parse: (value, { expand }) => [{ base: 'OnCalendar', expression: formatCalendar(parseCalendar(expand(value))) }],
};

export const activatorDirectives: readonly Directive[] = [
  ...(['Stream', 'Datagram', 'SequentialPacket'] as const).map((kind) => onAddress(kind, socketAddress)),
  onAddress('Netlink', netlinkAddress),
  onFile('FIFO'),
  onFile('Special'),
  { ...onFile('USBFunction'), note: 'Untested on hardware.' },
  socket.set('Accept', 'accept', boolean),
  socket.set('Service', 'unit', serviceName),
  socket.set('FileDescriptorName', 'descriptorName', descriptorName),
  socket.set('SocketUser', 'user', optional(account)),
  socket.set('SocketGroup', 'group', optional(account)),
  socket.set('SocketMode', 'socketMode', fileMode),
  socket.set('DirectoryMode', 'directoryMode', fileMode),
  socket.set('Backlog', 'backlog', count),
  socket.set('BindIPv6Only', 'bindIpv6Only', oneOf(['default', 'both', 'ipv6-only'])),
  socket.set('MaxConnections', 'maxConnections', integer(1, 2 ** 31 - 1)),
  { ...socket.set('MaxConnectionsPerSource', 'maxConnectionsPerSource', count), note: 'For IP addresses only.' },
  socket.set('TriggerLimitIntervalSec', 'triggerLimitInterval', timeSpan),
  socket.set('TriggerLimitBurst', 'triggerLimitBurst', count),
  socket.set('Writable', 'writable', boolean),
  socket.set('RemoveOnStop', 'removeOnStop', boolean),
  socket.list('Symlinks', 'symlinks', words(absolutePath)),
  ...['KeepAlive', 'NoDelay', 'ReusePort', 'FreeBind', 'Broadcast', 'PassCredentials'].map((name) =>
    option(name, boolean),
  ),
  ...['KeepAliveTimeSec', 'KeepAliveIntervalSec', 'DeferAcceptSec'].map((name) => option(name, wholeSeconds)),
  ...['ReceiveBuffer', 'SendBuffer'].map((name) =>
    option(
      name,
      mapped(size, (bytes) => Math.min(bytes, 2 ** 31 - 1)),
    ),
  ),
  option('KeepAliveProbes', integer(1, 127)),
  option('BindToDevice', text),
  ...inert(
    'Socket',
    'not-enforced',
    'tend runs no commands for a socket.',
    'ExecStartPre ExecStartPost ExecStopPre ExecStopPost TimeoutSec',
  ),
  ...inert(
    'Socket',
    'not-enforced',
    'tend has no message queues.',
    'ListenMessageQueue MessageQueueMaxMessages MessageQueueMessageSize',
  ),
  ...inert(
    'Socket',
    'not-enforced',
    'The socket keeps the default.',
    `SocketProtocol Priority IPTOS IPTTL Mark Transparent PassSecurity PassPacketInfo Timestamping TCPCongestion PipeSize
     FlushPending SmackLabel SmackLabelIPIn SmackLabelIPOut SELinuxContextFromNet`,
  ),

  ...timerBases.map((base) =>
    timer.list(
      base,
      'schedules',
      mapped(timeSpan, (span) => [{ base, span }]),
    ),
  ),
  timer.list('OnCalendar', 'schedules', calendar),
  timer.set('OnClockChange', 'onClockChange', boolean),
  timer.set('Unit', 'unit', unitName),
  timer.set('Persistent', 'persistent', boolean),
  timer.set(
    'RandomizedDelaySec',
    'randomizedDelay',
    mapped(timeSpan, (span) => (span < Infinity ? span : refuse('use a finite time'))),
  ),
  timer.set('FixedRandomDelay', 'fixedRandomDelay', boolean),
  timer.set('RemainAfterElapse', 'remainAfterElapse', boolean),
  {
    ...timer.custom('AccuracySec', timeSpan, () => undefined),
    note: 'Always met: a timer elapses at the beginning of its window.',
  },
  ...inert(
    'Timer',
    'not-enforced',
    'tend does not wake a machine, or watch its time zone.',
    'WakeSystem OnTimezoneChange',
  ),

  ...pathTests.map((test) =>
    path.list(
      test,
      'paths',
      mapped(absolutePath, (watched) => [{ test, path: watched }]),
    ),
  ),
  path.set('Unit', 'unit', unitName),
  path.set('MakeDirectory', 'makeDirectory', boolean),
  path.set('DirectoryMode', 'directoryMode', fileMode),
  path.set('TriggerLimitIntervalSec', 'triggerLimitInterval', timeSpan),
  path.set('TriggerLimitBurst', 'triggerLimitBurst', count),
];
