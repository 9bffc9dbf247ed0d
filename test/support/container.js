import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { isRootKeeper } from '../../src/system/host.ts';
import { packageDirectory } from '../../src/system/installation.ts';
import { childrenOf } from '../../src/system/processes.ts';
import { eventually } from './wait.js';

const script = fileURLToPath(new URL('container', import.meta.url));
const nodeDirectory = process.execPath.replace(/\/node$/, '');
const env = {
  PATH: `/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin:${packageDirectory}/bin:${nodeDirectory}`,
  HOME: '/root',
  LANG: 'C.UTF-8',
};

/** Whatever this machine has enabled, a container begins with nothing. */
export const DISABLE_ALL = 'rm -rf /etc/systemd/system/*.wants /etc/rc[2-5].d/S*';

/** Shell commands that write these files into /etc/tend. */
export const writeUnits = (files) =>
  [
    'mkdir -p /etc/tend',
    ...Object.entries(files).map(([name, text]) => `cat > /etc/tend/${name} <<'END'\n${text}\nEND`),
  ].join('\n');

/** Starts `tend daemon` as PID 1 of a throwaway container. `setUp` runs there first, as an image's build would. */
export function spawnContainer(t, args, { setUp = '', env: extra } = {}) {
  const command = ['bash', '-ec', `${setUp}\nexec tend daemon "$@"`, 'bash', ...args];
  const container = new Container(
    execa(script, command, {
      cwd: packageDirectory,
      env: { ...env, ...extra },
      extendEnv: false,
      reject: false,
      all: true,
      stdin: 'ignore',
    }),
  );
  t.after(() => container.destroy());
  return container;
}

/** The same, once the daemon has finished starting. */
export async function startContainer(t, args, options) {
  const container = spawnContainer(t, args, options);
  await container.answers();
  await container.run('tend is-system-running --wait');
  return container;
}

class Container {
  console = '';

  constructor(subprocess) {
    this.ended = subprocess;
    subprocess.all.on('data', (text) => (this.console += text));
  }

  /** PID 1, by the number that it has outside. */
  get init() {
    return childrenOf(this.ended.pid).flatMap(({ pid, name }) => (name === 'unshare' ? childrenOf(pid) : []))[0];
  }

  async answers() {
    await eventually(
      async () => isRootKeeper(this.init?.pid) && (await this.run('tend show -p DaemonPID')).exitCode === 0,
      120_000,
    ).catch(() => assert.fail(this.console));
  }

  /** Runs a script inside, as `docker exec` would. */
  run(commands) {
    const enter = ['--target', `${this.init.pid}`, '--mount', '--pid', '--net', '--ipc', '--uts', '--root', '--wd'];
    return execa('nsenter', [...enter, 'bash', '-ec', commands], {
      env,
      extendEnv: false,
      reject: false,
      stdin: 'ignore',
    });
  }

  /** The same for a script that must succeed. Gives its output. */
  async ok(commands) {
    const { exitCode, stdout, stderr } = await this.run(commands);
    assert.equal(exitCode, 0, `${commands}\n${stdout}\n${stderr}\n${this.console.slice(-4000)}`);
    return stdout;
  }

  /** The names of the processes that are not tend's own. */
  processes() {
    const below = (pid) => childrenOf(pid).flatMap((child) => [child.name, ...below(child.pid)]);
    return below(this.init.pid).filter((name) => !['tend-keeper', 'tend-forker', 'node'].includes(name));
  }

  /** Gives PID 1's exit status. */
  async stop(signal = 'SIGTERM') {
    process.kill(this.init.pid, signal);
    return (await this.ended).exitCode;
  }

  async destroy() {
    const { init } = this;
    if (init) process.kill(init.pid, 'SIGKILL');
    await this.ended;
  }
}
