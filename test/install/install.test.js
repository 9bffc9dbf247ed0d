import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { machine } from 'node:os';
import { dirname, join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { execa } from 'execa';
import { root } from '../../src/build/tools.js';
import { copyCheckout, scratchDirectory } from '../support/checkout.js';
import { findProgram, needs } from '../support/needs.js';
import { service, setUp } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const scratch = scratchDirectory();
after(() => fs.rmSync(scratch, { recursive: true, force: true }));

// `npm test` describes its own project in variables, which the npm below would obey.
const inherited = /^(npm_(package_|lifecycle_|command|config_(local_|global_)?prefix)|CFLAGS)/;
const cleanEnv = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));

function npm(cwd, args, env = {}) {
  const quiet = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_update_notifier: 'false' };
  return execa('npm', args, { cwd, extendEnv: false, env: { ...cleanEnv, ...quiet, ...env } });
}

function directory(name) {
  fs.mkdirSync(join(scratch, name), { recursive: true });
  return join(scratch, name);
}

function project(name) {
  fs.writeFileSync(join(directory(name), 'package.json'), '{"private": true}');
  return directory(name);
}

/** A PATH on which there is nothing but these programs. */
function pathWith(...programs) {
  const path = fs.mkdtempSync(join(scratch, 'path-'));
  for (const name of programs) fs.symlinkSync(findProgram(name), join(path, name));
  return path;
}

/** `command` is how to call the installed tend. With only Node on PATH, the launcher can start nothing else. */
async function assertRunsService(t, [program, ...args], PATH = pathWith('node')) {
  const notify = [program, ...args, 'notify --ready'].join(' ');
  const unit = service('Type=notify', 'NotifyAccess=all', `ExecStart=sh -c 'echo hello; ${notify}; exec sleep 1000'`);
  const sandbox = setUp(t, { 'lib/a.service': unit }, { PATH });
  sandbox.run = (words, options) =>
    execa(program, [...args, ...words], { env: sandbox.env, extendEnv: false, reject: false, ...options });
  await sandbox.startDaemon();
  await sandbox.ok('start', 'a');
  assert.equal(await sandbox.state('a'), 'active running success');
  await eventually(async () => (await sandbox.ok('logs', '-u', 'a')).includes('hello'));
  assert.equal(await sandbox.stopDaemon(), 0);
}

describe('the tarball', () => {
  const app = project('tarball app');
  const prefix = directory('tarball-prefix');
  const installed = join(prefix, 'lib/node_modules/tend');

  before(async () => {
    const copy = copyCheckout(directory('packed'));
    fs.symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
    const { stdout } = await npm(copy, ['pack', '--silent', '--pack-destination', scratch]);
    fs.rmSync(copy, { recursive: true });
    const install = ['install', '--ignore-scripts', join(scratch, stdout)];
    const withoutCompiler = { PATH: pathWith('node', 'npm') };
    await npm(app, install, withoutCompiler);
    await npm(scratch, [...install, '--global', '--prefix', prefix], withoutCompiler);
  });

  test('runs a service when installed globally', (t) => assertRunsService(t, [join(prefix, 'bin/tend')]));

  test('runs a service when installed into a project', async (t) => {
    fs.symlinkSync(app, join(scratch, 'linked-app'));
    await assertRunsService(t, [join(scratch, 'linked-app/node_modules/.bin/tend')]);
  });

  test('is found through any link or relative path', async (t) => {
    const { env } = setUp(t);
    fs.symlinkSync(join(prefix, 'bin/tend'), join(directory('elsewhere'), 'supervisor'));
    fs.symlinkSync(join(installed, 'docs'), join(scratch, 'docs'));
    for (const [cwd, path] of [
      [scratch, 'elsewhere/supervisor'],
      [scratch, 'docs/../bin/tend'],
      [join(prefix, 'bin'), './tend'],
      [join(installed, 'bin'), 'tend'],
    ]) {
      assert.match((await execa('sh', [path, '--version'], { cwd, env })).stdout, /\(tend \d/, path);
    }
  });

  test('has no install script, and the notice of each package in its bundles', () => {
    const read = (name) => fs.readFileSync(join(installed, name), 'utf8');
    assert.deepEqual(
      Object.keys(JSON.parse(read('package.json')).scripts).filter((name) => /install$/.test(name)),
      [],
    );
    const bundles = fs.readdirSync(join(installed, 'dist'), { recursive: true }).filter((name) => /\.c?js$/.test(name));
    const paths = [...bundles, 'INPUTS.txt'].flatMap((name) => [
      ...read(`dist/${name}`).matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm),
    ]);
    const packages = new Set(paths.map(([, name]) => name));
    const notices = read('dist/LICENSES.txt');
    assert.ok(packages.has('xstate') && notices.includes('Permission is hereby granted'));
    assert.deepEqual(
      [...packages].filter((name) => !notices.includes(`=\n${name} `)),
      [],
    );
  });

  /** A copy of the installed package, without the keeper for this machine. */
  function withoutOwnKeeper(name) {
    const filter = (path) =>
      ![join(installed, 'node_modules'), join(installed, `dist/keeper-${machine()}`)].includes(path);
    fs.cpSync(installed, directory(name), { recursive: true, filter });
    return directory(name);
  }

  test('names a machine that it has no keeper for, with a command that makes one', async (t) => {
    const launcher = join(withoutOwnKeeper('unsupported'), 'bin/tend');
    const { exitCode, stderr } = await execa(launcher, ['status'], { reject: false });
    const [message, command] = stderr.split('\n');
    assert.equal(exitCode, 1);
    assert.match(message, new RegExp(`^tend: this package does not support ${machine()}`));
    await execa('sh', ['-c', command]);
    await assertRunsService(t, [launcher]);
  });

  test('names a system that is not Linux', async () => {
    const PATH = pathWith();
    fs.writeFileSync(join(PATH, 'uname'), '#!/bin/sh\necho Darwin\n', { mode: 0o755 });
    const launch = execa(join(withoutOwnKeeper('darwin'), 'bin/tend'), { env: { PATH } });
    await assert.rejects(launch, { exitCode: 1, stderr: /^tend: Darwin is not supported\. tend runs on Linux/ });
  });

  const forArm = machine() === 'x86_64' ? needs('aarch64-linux-gnu-gcc', 'qemu-aarch64') : { skip: 'needs x86_64' };

  test('holds an arm64 keeper that runs a service under qemu-user', forArm, async (t) => {
    const copy = withoutOwnKeeper('arm64');
    const emulated = `#!/bin/sh\nexec ${findProgram('qemu-aarch64')} ${copy}/dist/keeper-aarch64 "$@"\n`;
    fs.writeFileSync(join(copy, 'dist/keeper'), emulated, { mode: 0o755 });
    await assertRunsService(t, [join(copy, 'bin/tend')]);
  });

  test('picks the keeper for the machine that the kernel names', needs('root', 'unshare'), async (t) => {
    if (!fs.existsSync('/proc/sys/kernel/arch')) return t.skip('needs Linux 6.1');
    const copy = withoutOwnKeeper('picked');
    for (const name of ['x86_64', 'aarch64']) {
      fs.writeFileSync(join(copy, `dist/keeper-${name}`), `#!/bin/sh\necho ${name}\n`, { mode: 0o755 });
    }
    // With no answer from the kernel, the dynamic loader decides.
    for (const [arch, expected] of [
      ['aarch64', 'aarch64'],
      ['x86_64', 'x86_64'],
      ['', machine()],
    ]) {
      fs.writeFileSync(join(copy, 'arch'), `${arch}\n`);
      const script = 'mount --bind arch /proc/sys/kernel/arch && PATH= exec bin/tend';
      assert.equal((await execa('unshare', ['--mount', 'sh', '-c', script], { cwd: copy })).stdout, expected);
    }
  });
});

describe('a git URL', needs('git'), () => {
  const repository = directory('repository');
  const url = `git+file://${repository}`;

  before(async () => {
    copyCheckout(repository);
    const git = (...args) => execa('git', args, { cwd: repository });
    await git('init');
    await git('add', '.');
    await git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'Add tend');
  });

  test('installs into a project', async (t) => {
    const app = project('git-app');
    await npm(app, ['install', url]);
    await assertRunsService(t, [join(app, 'node_modules/.bin/tend')]);
  });

  test('installs globally', async (t) => {
    const prefix = directory('git-prefix');
    await npm(scratch, ['install', '--global', '--prefix', prefix, url]);
    assert.equal(dirname(fs.realpathSync(join(prefix, 'bin/tend'))), join(prefix, 'lib/node_modules/tend/bin'));
    await assertRunsService(t, [join(prefix, 'bin/tend')]);
  });
});
