// Settings that a case cannot show, since they need a daemon started in another way or tend's own verbs.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { describe, test } from 'node:test';
import { DISABLE_ALL, startContainer, writeUnits } from '../support/container.js';
import { needs } from '../support/needs.js';
import { service, startTend } from '../support/tend.js';

describe('settings', { concurrency: 2 }, () => {
  test('lasting directories are made with their modes, and outlive the service', async (t) => {
    const unit = service(
      'Type=oneshot',
      ...['StateDirectory=s/one', 'CacheDirectory=c', 'LogsDirectory=l', 'ConfigurationDirectory=e'],
      ...['StateDirectoryMode=0700', 'CacheDirectoryMode=0710', 'LogsDirectoryMode=0750'],
      'ConfigurationDirectoryMode=0751',
      'ExecStart=@T@/args $STATE_DIRECTORY $CACHE_DIRECTORY $LOGS_DIRECTORY $CONFIGURATION_DIRECTORY',
    );
    const tend = await startTend(t, { 'lib/a.service': unit }, { args: ['--user'] });
    await tend.ok('start', 'a');
    const paths = ['.local/state/s/one', '.cache/c', '.local/state/log/l', '.config/e'];
    assert.deepEqual(await tend.trace(1), [paths.map((path) => `[@T@/${path}]`).join('')]);
    const modes = paths.map((path) => statSync(tend.path(path)).mode & 0o777);
    assert.deepEqual(modes, [0o700, 0o710, 0o750, 0o751]);
  });

  test('a service may keep the session of the daemon', async (t) => {
    const report = `ExecStart=/bin/sh -c '@T@/say $$(($$(cut -d" " -f6 /proc/$$$$/stat) == $$$$))'`;
    const tend = await startTend(t, {
      'lib/leads.service': service('Type=oneshot', report),
      'lib/stays.service': `${service('Type=oneshot', report)}[X-Tend]\nKeepSession=yes\n`,
    });
    for (const unit of ['leads', 'stays']) await tend.ok('start', unit);
    assert.deepEqual(await tend.trace(2), ['1', '0']);
  });

  test('the log names a service by its identifier', async (t) => {
    const unit = service('Type=oneshot', 'SyslogIdentifier=greeter', 'ExecStart=/bin/echo hello');
    const tend = await startTend(t, { 'lib/a.service': unit });
    await tend.ok('start', 'a');
    assert.match(await tend.ok('logs', '-t', 'greeter'), / greeter: hello$/m);
  });

  test('an action in the older section ends the daemon', async (t) => {
    const unit = service('FailureAction=exit', 'ExecStart=@T@/act wait:go exit:7');
    const tend = await startTend(t, { 'lib/a.service': unit });
    await tend.ok('start', 'a');
    tend.write('go', '');
    assert.equal((await tend.daemon).exitCode, 7);
  });

  test('a priority orders a service among the scripts that have no header', needs('root'), async (t) => {
    const script = (name, priority, pause) => `cat > /etc/init.d/${name} <<'END'
#!/bin/sh
[ "$1" = start ] && sleep ${pause} && echo ${name} >> /etc/tend/order
exit 0
END
chmod +x /etc/init.d/${name}; ln -s ../init.d/${name} /etc/rc2.d/S${priority}${name}`;
    const middle = service(
      'Type=oneshot',
      'SysVStartPriority=50',
      `ExecStart=/bin/sh -c 'sleep 0.2; echo middle >> /etc/tend/order'`,
    );
    const units = writeUnits({ 'middle.service': `${middle}[Install]\nWantedBy=multi-user.target` });
    const setUp = [DISABLE_ALL, units, script('early', 10, 0.4), script('late', 90, 0), 'tend enable middle'];
    const container = await startContainer(t, [], { setUp: setUp.join('\n') });
    assert.equal(await container.ok('cat /etc/tend/order'), 'early\nmiddle\nlate');
  });
});
