import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../system/errors.ts';
import { listDirectory } from '../system/glob.ts';
import { packageDirectory } from '../system/installation.ts';
import { stringsOf } from '../system/processes.ts';

export const helpersDirectory = join(packageDirectory, 'src/cases/helpers');

/** A private directory for one manager, with the stand-in programs `act`, `args` and `say`. */
export class Sandbox {
  readonly root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'case-')));
  /** The administrator's unit directory is where a user instance of systemd has it. */
  readonly etc = join(this.root, 'config/systemd/user');
  readonly lib = join(this.root, 'lib');

  /** Each file is a name and its text, or `NAME -> TARGET` for a link. */
  constructor(files: Iterable<readonly [string, string]>) {
    // Services may run as other users.
    fs.chmodSync(this.root, 0o777);
    for (const directory of [this.etc, this.lib, this.path('run')]) fs.mkdirSync(directory, { recursive: true });
    for (const name of ['act', 'args', 'say']) this.write(name, fs.readFileSync(join(helpersDirectory, name), 'utf8'));
    this.write('trace', '');
    fs.chmodSync(this.path('trace'), 0o666);
    for (const [name, text] of files) this.write(name, text);
  }

  /** What keeps tend inside this directory. */
  get tendEnvironment(): Record<string, string> {
    return {
      TEND_UNIT_PATH: `${this.etc}:${this.lib}`,
      TEND_RUNTIME_DIR: this.path('run'),
      TEND_STATE_DIR: this.path('state'),
    };
  }

  path(name: string): string {
    return name.startsWith('etc/') ? join(this.etc, name.slice('etc/'.length)) : resolve(this.root, name);
  }

  /** `@T@` in the text stands for the directory. */
  write(name: string, text: string): void {
    const [path = '', target] = name.split(' -> ').map((part) => this.path(part));
    fs.mkdirSync(dirname(path), { recursive: true });
    if (target) fs.symlinkSync(target, path);
    else fs.writeFileSync(path, text.replaceAll('@T@', this.root), { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }

  read(name: string): string {
    return fs.readFileSync(this.path(name), 'utf8').replaceAll(this.root, '@T@');
  }

  /** The processes that run a program of this directory, or were given one of its files. */
  processes(): number[] {
    const pids = listDirectory('/proc').map(Number).filter(Boolean);
    return pids.filter(
      (pid) => pid !== process.pid && stringsOf(pid, 'cmdline').some((word) => word.includes(`${this.root}/`)),
    );
  }

  killLeftovers(): void {
    for (const pid of this.processes()) attempt(() => process.kill(pid, 'SIGKILL'));
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }
}
