import assert from 'node:assert/strict';
import { test } from 'node:test';
import { execa } from 'execa';
import { needs } from '../support/needs.js';
import { isAlive, service, setUp } from '../support/tend.js';

const config = `<busconfig><listen>unix:path=@T@/bus</listen><auth>EXTERNAL</auth>
  <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`;

/** Asks for a name when the file `acquire` appears, and gives it up when `release` does. */
const owner = `
  import { existsSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import dbus from ${JSON.stringify(import.meta.resolve('@homebridge/dbus-native'))};
  const until = async (name) => { while (!existsSync('@T@/' + name)) await sleep(20); };
  const bus = dbus.systemBus();
  await until('acquire');
  bus.requestName('org.example.App', 0, () => undefined);
  await until('release');
  bus.releaseName('org.example.App', () => undefined);
`;

function prepare(t) {
  const tend = setUp(t, {
    'bus.conf': config,
    'owner.mjs': owner,
    'lib/a.service': service(
      'Type=dbus',
      'BusName=org.example.App',
      `ExecStart=${process.execPath} @T@/owner.mjs`,
      'ExecStop=@T@/say stopped',
    ),
  });
  tend.env.DBUS_SYSTEM_BUS_ADDRESS = `unix:path=${tend.path('bus')}`;
  return tend;
}

test('Type=dbus is ready when its name is owned, and stops when that is lost', needs('dbus-daemon'), async (t) => {
  const tend = prepare(t);
  const bus = execa('dbus-daemon', [`--config-file=${tend.path('bus.conf')}`, '--nofork', '--print-address'], {
    reject: false,
  });
  t.after(() => bus.kill());
  await bus.iterable().next();
  await tend.startDaemon();
  await tend.ok('start', '--no-block', 'a');
  assert.equal(await tend.state('a'), 'activating start success');
  assert.match(await tend.ok('why', 'a'), /waits for BusName=org\.example\.App/);
  tend.write('acquire', '');
  await tend.reaches('a', 'running');
  const pid = await tend.pid('a');
  await tend.killDaemon();
  assert.equal(await tend.state('a'), 'active running success');
  tend.write('release', '');
  await tend.reaches('a', 'dead');
  assert.deepEqual(await tend.trace(), ['stopped']);
  assert.ok(!isAlive(pid));
});

test('a bus that cannot be reached fails the start, and says which', async (t) => {
  const tend = prepare(t);
  tend.write('lib/a.service', service('BusName=org.example.App', 'ExecStart=@T@/act hang'));
  await tend.startDaemon();
  const { exitCode, stderr } = await tend.run(['start', 'a']);
  assert.equal(exitCode, 1);
  assert.match(stderr, /the bus at unix:path=.*\/bus cannot be reached: no such file or directory/);
  assert.deepEqual(tend.processes(), []);
});
