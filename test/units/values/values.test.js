import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadService } from '../load.js';

for (const [lines, key, expected] of [
  ['RemainAfterExit=On', 'remainAfterExit', true],
  ['TimeoutSec=0', 'timeoutStop', Infinity],
  ['KillSignal=INT', 'killSignal', 2],
  ['PIDFile=a/b.pid', 'pidFile', '/run/a/b.pid'],
  ['PIDFile=/var/run/b.pid', 'pidFile', '/run/b.pid'],
  ['SuccessExitStatus=1 TEMPFAIL\nSuccessExitStatus=SIGHUP', 'successExitStatus', { statuses: [1, 75], signals: [1] }],
  ['WatchdogSec=5', 'notifyAccess', 'main'],
  ['StartLimitInterval=1min', 'startLimitInterval', 60_000],
  ['UMask=027', 'umask', 0o27],
  ['OOMScoreAdjust=-0x10', 'oomScoreAdjust', -16],
  ['Nice=010', 'nice', 8],
  ['LimitAS=1.5K:1G', 'limits', { AS: { soft: '1536', hard: '1073741824' } }],
  ['LimitNICE=-5', 'limits', { NICE: { soft: '25', hard: '25' } }],
  ['CapabilityBoundingSet=CAP_CHOWN CAP_KILL\nCapabilityBoundingSet=~CAP_CHOWN', 'capabilityBoundingSet', '32'],
  ['WorkingDirectory=-/srv//a/', 'workingDirectory', { path: '/srv/a', optional: true }],
  ['Environment=A=1\nEnvironment=\nEnvironment="B=2 3" C=%p', 'environment', ['B=2 3', 'C=a']],
  ['StandardOutput=append:/var/log/%N', 'standardOutput', { kind: 'append', path: '/var/log/a' }],
  ['StandardInputText=a\\tb\nStandardInputData=Yw==', 'standardInputData', 'a\tb\nc'],
]) {
  test(lines.replaceAll('\n', ', '), (t) => {
    const { service, messages } = loadService(t, lines);
    assert.deepEqual(messages, []);
    assert.deepEqual({ ...service, ...service.execution }[key], expected);
  });
}

for (const [line, advice] of [
  ['RemainAfterExit=maybe', 'use yes or no'],
  ['Nice=20', 'from -20 to 19'],
  ['UMask=0888', 'octal mode'],
  ['KillSignal=SIGNOPE', 'such as SIGTERM'],
  ['LimitNOFILE=9:1', 'above the hard one'],
  ['StateDirectory=/var/a', 'relative path'],
  ['EnvironmentFile=/etc/../a', 'without ".."'],
  ['SuccessExitStatus=256', '0 to 255'],
]) {
  test(`${line} is left out, with advice`, (t) => {
    const { service, messages } = loadService(t, line);
    assert.deepEqual(service, loadService(t).service);
    assert.equal(messages.length, 1);
    assert.ok(messages[0].startsWith('lib/a.service:2: ') && messages[0].includes(advice), messages[0]);
  });
}

for (const line of ['User=a:b', 'Group=65535', 'DynamicUser=perhaps', 'RootDirectory=jail']) {
  test(`${line} makes the unit unusable, since it would run with too much privilege`, (t) => {
    const { loadState, loadError } = loadService(t, line);
    assert.equal(loadState, 'bad-setting');
    assert.ok(loadError.includes(`a.service:2: ${line}: `), loadError);
  });
}
