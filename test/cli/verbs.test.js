// What the conformance cases cannot ask of systemd: tend's own messages, and the verbs that need no daemon.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { nameOf } from '../../src/cli/verb.ts';
import { verbs } from '../../src/cli/verbs/all.ts';
import { needs } from '../support/needs.js';
import { service, setUp, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const hanging = service('ExecStart=@T@/act hang');
const installable = `${hanging}[Install]\nWantedBy=multi-user.target\n`;
const onTerminal = ['sh', '-c', 'exec script -qec "$*" /dev/null', 'sh'];

describe('the client', { concurrency: 2 }, () => {
  test('with no daemon, a verb says how to start one', async (t) => {
    const tend = setUp(t, { 'lib/a.service': hanging });
    const { exitCode, stderr } = await tend.run(['start', 'a']);
    assert.deepEqual(
      [exitCode, stderr],
      [1, `tend: no daemon is running in ${tend.path('run')}. Start one with \`tend daemon\`.`],
    );
    assert.equal((await tend.run(['is-system-running'])).stdout, 'offline');
  });

  test('units are enabled, listed and masked with no daemon, and under --root', async (t) => {
    const tend = setUp(t, {
      'image/lib/systemd/system/a.service': installable,
      'image/lib/systemd/system/b.service': installable,
      'image/etc/systemd/system-preset/10.preset': 'disable b.*\n',
    });
    delete tend.env.TEND_UNIT_PATH;
    const inImage = (...args) => tend.ok(`--root=${tend.path('image')}`, ...args);
    await inImage('--system', '--preset-mode=enable-only', 'preset', 'a.service', 'b.service');
    assert.equal(
      readlinkSync(tend.path('image/etc/systemd/system/multi-user.target.wants/a.service')),
      '/lib/systemd/system/a.service',
    );
    await inImage('mask', 'b');
    const listed = JSON.parse(await inImage('list-unit-files', '-tservice', '--output=json'));
    assert.deepEqual(listed, [
      { unit_file: 'a.service', state: 'enabled', preset: 'enabled' },
      { unit_file: 'b.service', state: 'masked', preset: 'disabled' },
    ]);
  });

  test('a mistake on the command line is named, with the way out', async (t) => {
    const tend = await startTend(t);
    const mistakes = {
      'statsu a': /"statsu" is not a verb\. Did you mean "status"\?/,
      start: /Too few arguments: use `tend start <unit\.\.>`/,
      'start --frobnicate a': /Unknown argument: frobnicate\. See `tend start --help`/,
      'kill -s NOISE a': /"NOISE" is not a signal/,
      'start t@.service': /is a template\. Name an instance/,
      'logs --since soon': /"soon" is not a time/,
      'daemon --console=xml': /Choices: "text", "json", "none"/,
    };
    for (const [line, message] of Object.entries(mistakes)) {
      const { exitCode, stderr } = await tend.run(line.split(' '));
      assert.match(stderr, message);
      assert.equal(exitCode, 1, line);
    }
  });

  test('every listed verb has help with an example', async (t) => {
    const tend = await startTend(t);
    const overview = await tend.ok('--help');
    for (const name of verbs.filter(({ summary }) => summary).map(nameOf)) {
      assert.ok(overview.includes(`tend ${name}`), name);
      assert.match(await tend.ok(name, '--help'), new RegExp(`Examples:\\n +tend ${name}`));
    }
  });

  test('status shows the process tree, what is not enforced, and the last lines', async (t) => {
    const unit = service(
      "ExecStart=/bin/sh -c '@T@/act wait:go; seq 30; @T@/act say:up hang; true'",
      'PrivateTmp=yes',
      'Restrat=always',
    );
    const tend = await startTend(t, { 'lib/a.service': unit }, { args: ['a'] });
    // tend's own lines about the start must be in the log before the service prints.
    assert.match(await tend.ok('status', 'a'), /tend: a\.service: .*Now active \(running\)\.$/);
    tend.write('go', '');
    await tend.trace(1);
    const status = await tend.ok('status', 'a', '-n2');
    assert.match(status, /Processes: └─\d+ \/bin\/sh .*\n +└─\d+ .*act say:up hang\n/);
    assert.match(status, /Unenforced: PrivateTmp=\n +Problems: .*a\.service:4: .*did you mean Restart=/);
    assert.match(status, /\n\n.* a: 29\n.* a: 30$/);
  });

  test(
    'on a terminal there is colour unless NO_COLOR is set, and a slow job shows progress',
    needs('script'),
    async (t) => {
      const tend = await startTend(t, {
        'lib/a.service': service('Type=notify', 'ExecStart=@T@/act wait:go notify:READY=1 hang'),
      });
      const start = tend.run(['start', 'a'], { wrapper: onTerminal });
      let shown = '';
      start.stdout.on('data', (text) => (shown += text));
      await eventually(() => /Waiting \ds for a\.service \(start\)/.test(shown));
      tend.write('go', '');
      assert.equal((await start).exitCode, 0);
      const status = async (env) =>
        (await tend.run(['status', 'a'], { wrapper: onTerminal, env })).stdout.includes('\x1b[32m');
      assert.deepEqual([await status({}), await status({ NO_COLOR: '1' })], [true, false]);
    },
  );

  test('edit writes a drop-in, and loses nothing when the editor fails', async (t) => {
    const editor = (status) => `#!/bin/sh\nprintf '[Service]\\nRestart=always\\n' >> "$1"; exit ${status}\n`;
    const tend = await startTend(t, { 'lib/a.service': hanging, good: editor(0), bad: editor(1) });
    const edit = (name, ...args) => tend.run(['edit', ...args], { env: { EDITOR: tend.path(name) } });
    assert.equal((await edit('good', 'a')).exitCode, 0);
    assert.equal(await tend.prop('a', 'Restart'), 'always');
    const { stderr } = await edit('bad', '--full', 'a');
    assert.match(
      readFileSync(/What it wrote is in (.*)\.$/.exec(stderr)[1], 'utf8'),
      /act hang\n\[Service\]\nRestart=always/,
    );
    assert.ok(!existsSync(tend.path('etc/a.service')));
    const created = await tend.run(['edit', '--full', '--force', '--stdin', 'new'], {
      input: '[Service]\nExecStart=/bin/true\nUsr=x\n',
    });
    assert.match(created.stderr, /new\.service:3: .*did you mean User=/);
    assert.equal(await tend.prop('new', 'LoadState'), 'loaded');
  });

  test('shim replaces nothing without --force', async (t) => {
    const tend = await startTend(t, { 'bin/journalctl': 'precious' });
    const refused = await tend.run(['shim', 'bin']);
    assert.deepEqual(
      [refused.exitCode, readdirSync(tend.path('bin')), tend.read('bin/journalctl')],
      [1, ['journalctl'], 'precious'],
    );
    await tend.ok('shim', '--force', 'bin');
    await tend.ok('shim', 'bin');
    assert.equal((await execa(tend.path('bin/systemctl'), ['is-system-running'], { env: tend.env })).stdout, 'running');
  });
});
