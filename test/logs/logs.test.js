import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { parseMoment } from '../../src/logs/moment.ts';
import { service, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const once = (command) => service('Type=oneshot', `ExecStart=${command}`);
const numbers = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at).join('\n');

describe('logs', { concurrency: 2 }, () => {
  test('each line has its time and stream, in the CRI format', async (t) => {
    const tend = await startTend(t, {
      'lib/a.service': once("/bin/sh -c 'echo out; echo err > /dev/stderr; printf unfinished'"),
    });
    await tend.ok('start', 'a');
    const records = (await tend.ok('logs', '-u', 'a', '-o', 'json')).split('\n').map((line) => JSON.parse(line));
    const own = records.filter(({ STREAM }) => STREAM !== 'tend').map(({ STREAM, MESSAGE }) => `${STREAM} ${MESSAGE}`);
    assert.deepEqual(own.sort(), ['stderr err', 'stdout out', 'stdout unfinished']);
    assert.ok(Math.abs(records[0].__REALTIME_TIMESTAMP / 1000 - Date.now()) < 600_000);
    for (const line of tend.read('state/logs/a.service.log').trimEnd().split('\n'))
      assert.match(line, /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{9}Z std(out|err) F(:tend)? \S/);
  });

  test('any bytes, and a line of any length, come back as they were', async (t) => {
    const tend = await startTend(t, { 'lib/a.service': once('/bin/cat @T@/bytes') });
    const bytes = Buffer.concat([randomBytes(100_000), Buffer.alloc(300_000, 'long'), Buffer.from('\n\n\0\r\n')]);
    writeFileSync(tend.path('bytes'), bytes);
    await tend.ok('start', 'a');
    const { stdout } = await tend.run(['logs', 'a', '-o', 'cat'], { encoding: 'buffer', stripFinalNewline: false });
    assert.ok(bytes.equals(stdout));
  });

  test('files are rotated within their bounds, and read as one, with or without a daemon', async (t) => {
    const tend = await startTend(t, {
      'etc/tend.conf': 'LogMaxSize=64K\nLogOldFiles=2',
      'lib/a.service': once('/usr/bin/seq 20000'),
    });
    await tend.ok('start', 'a');
    await tend.stopDaemon();
    assert.deepEqual(readdirSync(tend.path('state/logs')), ['a.service.log', 'a.service.log.1', 'a.service.log.2']);
    for (const name of readdirSync(tend.path('state/logs')))
      assert.ok(statSync(tend.path(`state/logs/${name}`)).size <= 65536);
    assert.equal(await tend.ok('logs', 'a', '-o', 'cat', '-n', '2500'), numbers(17501, 20000));
    assert.equal(await tend.ok('logs', 'a', '-o', 'cat', '-n2', '-r', '-g', '77$'), '19977\n19877');
    assert.equal(await tend.ok('logs', 'a', '--since', '+1h'), '-- No entries --');
  });

  test('-f follows through rotations, and takes in a unit that starts later', async (t) => {
    const tend = await startTend(t, {
      'etc/tend.conf': 'LogMaxSize=4K\nLogOldFiles=50',
      'lib/a.service': once('/usr/bin/seq 3'),
      'lib/b.service': once('/usr/bin/seq 4 1000'),
    });
    await tend.ok('start', 'a');
    const follower = tend.run(['logs', '-f', '-n', '2', '-o', 'cat']);
    t.after(() => follower.kill());
    let seen = '';
    follower.stdout.on('data', (text) => (seen += text));
    await eventually(() => seen === '2\n3\n');
    await tend.ok('start', 'b');
    await eventually(() => seen.endsWith('1000\n'));
    assert.equal(seen, `${numbers(2, 1000)}\n`);
  });

  test('--since takes the forms that callers write', () => {
    const now = Date.UTC(2030, 0, 2, 3);
    const forms = {
      now,
      '10 min ago': now - 600_000,
      '-1h': now - 3_600_000,
      '@5': 5000,
      '2030-01-01 10:20:30 UTC': Date.UTC(2030, 0, 1, 10, 20, 30),
      '2030-01-01': new Date(2030, 0, 1).getTime(),
    };
    for (const [text, moment] of Object.entries(forms)) assert.equal(parseMoment(text, now), moment, text);
  });
});
