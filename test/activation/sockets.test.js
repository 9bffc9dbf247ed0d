import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { appendFileSync, existsSync, lstatSync, readlinkSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { needs } from '../support/needs.js';
import { freePort, hear } from '../support/network.js';
import { service, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const socket = (...lines) => `[Socket]\n${lines.join('\n')}\n`;
const python = (...lines) => `#!/usr/bin/python3 -IS\nimport os, signal, socket, sys\n${lines.join('\n')}\n`;

describe('sockets', { concurrency: 2 }, () => {
  test('1,000 connections are all served during five restarts, and the death of the daemon', async (t) => {
    const port = await freePort();
    const tend = await startTend(t, {
      server: python(
        'import select',
        'listener = socket.socket(fileno=3)',
        'signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])',
        'while signal.SIGTERM not in signal.sigpending():',
        '    if select.select([listener], [], [], 0.02)[0]:',
        '        with listener.accept()[0] as client: client.sendall(str(os.getpid()).encode())',
      ),
      'lib/a.socket': socket(`ListenStream=127.0.0.1:${port}`),
      'lib/a.service': `[Unit]\nStartLimitIntervalSec=0\n${service('ExecStart=@T@/server')}`,
    });
    await tend.ok('start', 'a.socket');
    const answers = [];
    for (let round = 0; round < 5; round++) {
      let isDone = false;
      const restart = (round === 2 ? tend.killDaemon() : Promise.resolve())
        .then(() => tend.ok('restart', 'a'))
        .finally(() => (isDone = true));
      for (let count = 0; count < 200 || !isDone; count++) answers.push(await hear(port, '127.0.0.1'));
      await restart;
      answers.push(await hear(port, '127.0.0.1'));
    }
    assert.deepEqual(
      answers.filter((answer) => !/^\d+$/.test(answer)),
      [],
    );
    assert.ok(answers.length >= 1000 && new Set(answers).size >= 5);
  });

  test('every kind of listener is passed, in order and by name', async (t) => {
    const [tcp, udp] = [await freePort(), await freePort()];
    const abstract = `@tend-test-${process.pid}`;
    const tend = await startTend(t, {
      report: python(
        'lines = [os.environ["LISTEN_FDNAMES"]]',
        'for fd in range(3, 7):',
        '    s = socket.socket(fileno=os.dup(fd))',
        '    lines.append(f"{s.family.name} {s.type.name} {s.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)}")',
        'lines.append(socket.socket(fileno=4).recv(99).decode())',
        'os.set_blocking(7, True)',
        'lines.append(os.read(7, 99).decode())',
        'open("@T@/trace", "a").write("\\n".join(lines) + "\\n")',
        'signal.pause()',
      ),
      'lib/a.socket': socket(
        `ListenStream=127.0.0.1:${tcp}`,
        `ListenDatagram=127.0.0.1:${udp}`,
        'ListenSequentialPacket=@T@/deep/packets',
        `ListenStream=${abstract}`,
        'ListenFIFO=@T@/fifo',
        'KeepAlive=yes',
        'NoDelay=yes',
        'SocketMode=0600',
        'DirectoryMode=0750',
        'RemoveOnStop=yes',
        'Symlinks=@T@/link',
        'FileDescriptorName=x',
      ),
      'lib/a.service': service('ExecStart=@T@/report'),
    });
    await tend.ok('start', 'a.socket');
    assert.deepEqual(
      ['deep', 'deep/packets', 'fifo'].map((name) => statSync(tend.path(name)).mode & 0o777),
      [0o750, 0o600, 0o600],
    );
    assert.equal(readlinkSync(tend.path('link')), tend.path('deep/packets'));
    assert.match(await tend.ok('list-sockets'), new RegExp(`127.0.0.1:${tcp} +a.socket a.service`));
    const sender = createSocket('udp4');
    sender.send('datagram', udp, '127.0.0.1', () => sender.close());
    appendFileSync(tend.path('fifo'), 'piped');
    assert.deepEqual(await tend.trace(7), [
      'x:x:x:x:x',
      'AF_INET SOCK_STREAM 1',
      'AF_INET SOCK_DGRAM 1',
      'AF_UNIX SOCK_SEQPACKET 1',
      'AF_UNIX SOCK_STREAM 1',
      'datagram',
      'piped',
    ]);
    await tend.ok('stop', 'a.socket', 'a');
    await assert.rejects(hear(tcp, '127.0.0.1'), { code: 'ECONNREFUSED' });
    assert.deepEqual(
      ['deep/packets', 'fifo', 'link'].filter((name) => lstatSync(tend.path(name), { throwIfNoEntry: false })),
      [],
    );
  });

  test('an instance knows its IPv6 peer', needs('/proc/net/if_inet6'), async (t) => {
    const port = await freePort('::1');
    const tend = await startTend(t, {
      'lib/a.socket': socket(`ListenStream=[::1]:${port}`, 'Accept=yes', 'BindIPv6Only=ipv6-only', 'Backlog=5'),
      'lib/a@.service': service('StandardInput=socket', 'ExecStart=/bin/echo ${REMOTE_ADDR}'),
    });
    await tend.ok('start', 'a.socket');
    assert.equal(await hear(port, '::1'), '::1\n');
  });

  for (const limit of ['MaxConnections', 'MaxConnectionsPerSource']) {
    test(`${limit}= closes one too many, until there is room`, async (t) => {
      const port = await freePort();
      const tend = await startTend(t, {
        'lib/a.socket': socket(`ListenStream=127.0.0.1:${port}`, 'Accept=yes', `${limit}=1`),
        'lib/a@.service': service('StandardInput=socket', "ExecStart=/bin/sh -c 'echo welcome; read line; true'"),
      });
      await tend.ok('start', 'a.socket');
      const first = connect(port, '127.0.0.1');
      await once(first, 'data');
      assert.equal(await hear(port, '127.0.0.1'), '');
      assert.equal(await tend.prop('a.socket', 'NRefused'), '1');
      await once(first.end().resume(), 'close');
      await eventually(async () => (await tend.prop('a.socket', 'NConnections')) === '0');
      const third = connect(port, '127.0.0.1');
      assert.equal(String(await once(third, 'data')), 'welcome\n');
      third.destroy();
    });
  }

  test('a port in use gives an error that names it', async (t) => {
    const squatter = createServer().listen(0, '127.0.0.1');
    t.after(() => squatter.close());
    await once(squatter, 'listening');
    const address = `127.0.0.1:${squatter.address().port}`;
    const tend = await startTend(t, {
      'lib/a.socket': socket(`ListenStream=${address}`),
      'lib/a.service': service('ExecStart=/bin/true'),
    });
    const { exitCode, stderr } = await tend.run(['start', 'a.socket']);
    assert.equal(exitCode, 1);
    assert.match(
      stderr,
      new RegExp(`ListenStream=${address} cannot be opened: address already in use \\(.*a.socket:2\\)`),
    );
    assert.equal(await tend.state('a.socket'), 'failed failed resources');
    assert.match(await tend.ok('why', 'a.socket'), /^a\.socket has been failed \(resources\) for /);
  });

  test('a service that never takes its connection hits the trigger limit, or its own start limit', async (t) => {
    const tend = await startTend(t, {
      'lib/a.socket': socket('ListenStream=@T@/a', 'TriggerLimitBurst=3', 'TriggerLimitIntervalSec=1h'),
      'lib/a.service': service('ExecStart=@T@/say ran'),
      'lib/b.socket': socket('ListenStream=@T@/b'),
      'lib/b.service': `[Unit]\nStartLimitBurst=2\nStartLimitIntervalSec=1h\n${service('ExecStart=/bin/true')}`,
    });
    await tend.ok('start', 'a.socket', 'b.socket');
    await Promise.allSettled([hear(tend.path('a')), hear(tend.path('b'))]);
    await Promise.all([tend.reaches('a.socket', 'failed'), tend.reaches('b.socket', 'failed')]);
    assert.deepEqual(
      [await tend.prop('a.socket', 'Result'), await tend.prop('b.socket', 'Result')],
      ['trigger-limit-hit', 'service-start-limit-hit'],
    );
    assert.equal((await tend.trace()).length, 3);
  });

  test('SocketUser= and SocketGroup= own the socket', needs('root'), async (t) => {
    const tend = await startTend(t, {
      'lib/a.socket': socket('ListenStream=@T@/a', 'SocketUser=nobody', 'SocketGroup=daemon'),
      'lib/a.service': service('ExecStart=/bin/true'),
    });
    await tend.ok('start', 'a.socket');
    assert.equal((await execa('stat', ['-c', '%U:%G', tend.path('a')])).stdout, 'nobody:daemon');
  });

  test('a USB function is described on ep0, and its endpoints are passed', async (t) => {
    const tend = await startTend(t, {
      'ffs/ep0': '',
      'ffs/ep1': 'one',
      'ffs/ep2': 'two',
      descriptors: 'DESCRIPTORS\0\u0001',
      strings: 'STRINGS',
      'lib/a.socket': socket('ListenUSBFunction=@T@/ffs'),
      'lib/a.service': service(
        'USBFunctionDescriptors=@T@/descriptors',
        'USBFunctionStrings=@T@/strings',
        'ExecStart=@T@/act env:LISTEN_FDS read-fd:4 read-fd:5 hang',
      ),
    });
    await tend.ok('start', 'a.socket');
    assert.equal(tend.read('ffs/ep0'), 'DESCRIPTORS\0\u0001STRINGS');
    assert.deepEqual(await tend.trace(3), ['LISTEN_FDS=3', 'one', 'two']);
  });

  test('a socket whose keeper is killed fails, and can be started again', async (t) => {
    const tend = await startTend(t, {
      'lib/a.socket': socket('ListenStream=@T@/a'),
      'lib/a.service': service('ExecStart=@T@/act serve:3'),
    });
    await tend.ok('start', 'a.socket');
    process.kill(await tend.pid('a.socket', 'KeeperPID'), 'SIGKILL');
    await tend.reaches('a.socket', 'failed');
    assert.ok(existsSync(tend.path('a')));
    await tend.ok('start', 'a.socket');
    assert.equal(await hear(tend.path('a')), 'served\n');
  });
});
