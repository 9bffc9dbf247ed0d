import assert from 'node:assert/strict';
import { test } from 'node:test';
import { unitFiles } from './load.js';

const loadConfig = (t, text) => unitFiles(t, { 'etc/tend.conf': text }).loadConfig();

test('defaults apply to a unit that does not set its own', (t) => {
  const { load } = unitFiles(t, {
    'etc/tend.conf': '[Manager]\nDefaultTimeoutStopSec=7\nDefaultRestartSec=3\nDefaultLimitNOFILE=99\n',
    'lib/tend.conf': '[Manager]\nDefaultTimeoutStopSec=8\n',
    'lib/a.service': '[Service]\nExecStart=true\nRestartSec=1\n',
  });
  const { timeoutStop, restartDelay, execution } = load().service;
  assert.deepEqual([timeoutStop, restartDelay, execution.limits.NOFILE.soft], [7000, 1000, '99']);
});

test('the section is optional, and letter case does not matter', (t) => {
  const { logMaxSize, logOldFiles, messages } = loadConfig(t, 'logmaxsize=2K\n[MANAGER]\nLOGOLDFILES = "5"\n');
  assert.deepEqual([logMaxSize, logOldFiles, messages], [2048, 5, []]);
});

test('DefaultEnvironment= is quoted as Environment= is', (t) => {
  const { environment, messages } = loadConfig(t, 'DefaultEnvironment="A=b c"\nDefaultEnvironment="D=e" F=g;h\n');
  assert.deepEqual([environment, messages], [['A=b c', 'D=e', 'F=g;h'], []]);
});

for (const [line, message] of [
  ['LogMaxSzie=1M', /Did you mean LogMaxSize=\?/],
  ['LogMaxSize=1', /from 1K to 1T/],
  ['LogMaxSize', /write Key=value/],
  ['[Service]', /settings go in \[Manager\]/],
  ['ExitCommand=a; b', /write ExitCommand="a; b"/],
  ['ExitCommand=sh -c “a b”', /curly quotes/],
  ['PassEnvironment=A\u00a0B', /non-breaking/],
]) {
  test(`${line} is reported, and costs only its own line`, (t) => {
    const { logOldFiles, messages } = loadConfig(t, `LogOldFiles=9\n${line}\n`);
    assert.deepEqual([logOldFiles, messages.length], [9, 1]);
    assert.match(messages[0], /^etc\/tend\.conf:2: /);
    assert.match(messages[0], message);
  });
}
