import { statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../system/errors.ts';
import { listDirectory } from '../../system/glob.ts';
import { withoutRoot } from '../../system/links.ts';
import { readTextFile } from '../../system/text-file.ts';
import { parseName } from '../name.ts';
import { quoteWord } from '../syntax/words.ts';

export interface SysvScript {
  readonly name: string;
  readonly path: string;
  /** The number of its start link in the multi-user run levels. Null if it is not enabled there. */
  readonly priority: number | null;
}

export const MULTI_USER_RUN_LEVELS = ['2', '3', '4', '5'];

const facilities: Readonly<Record<string, string>> = {
  $network: 'network-online.target',
  $named: 'nss-lookup.target',
  $portmap: 'rpcbind.target',
  $remote_fs: 'remote-fs.target',
  $time: 'time-sync.target',
};

const serviceNameOf = (script: string): string => `${script.replace(/\.sh$/, '')}.service`;

/** The init scripts of a system, by the name of the service that each would be. */
export class SysvScripts {
  readonly byName = new Map<string, SysvScript>();
  readonly #root: string;
  readonly #headers = new Map<SysvScript, Map<string, string> | null>();

  constructor(root: string) {
    this.#root = root;
    const links = MULTI_USER_RUN_LEVELS.flatMap((level) => listDirectory(join(root, `etc/rc${level}.d`)));
    for (const file of listDirectory(join(root, 'etc/init.d'))) {
      const [name, path] = [serviceNameOf(file), join(root, 'etc/init.d', file)];
      const stats = attempt(() => statSync(path));
      if (!stats?.isFile() || !(stats.mode & 0o100) || !parseName(name) || /^(rc|rcS)$|\.(dpkg|rpm)|^\./.test(file))
        continue;
      const priorities = links
        .filter((link) => /^S\d\d/.test(link) && link.slice(3) === file)
        .map((link) => Number(link.slice(1, 3)));
      this.byName.set(name, { name, path, priority: priorities.length > 0 ? Math.max(...priorities) : null });
    }
  }

  /** The script as a unit file. */
  toUnit(script: SysvScript): string {
    const header = this.#headerOf(script);
    const text = readScript(script);
    const pidFile = /^#\s*pidfile:\s*(\/\S+)/im.exec(text)?.[1];
    const path = withoutRoot(script.path, this.#root);
    const command = (verb: string): string => `:${quoteWord(literal(path))} ${verb}`;
    const related = (...fields: string[]): string[] =>
      fields
        .flatMap((field) => header?.get(field)?.split(/\s+/) ?? [])
        .flatMap((facility) => this.#providerOf(facility) ?? []);
    const after = header ? related('required-start', 'should-start') : this.legacyNeighbours(script.priority).earlier;
    const summary = header?.get('short-description') ?? header?.get('description') ?? script.name;
    return [
      '[Unit]',
      `Description=${header ? 'LSB' : 'SYSV'}: ${literal(summary).replace(/[\\\p{Cc}\p{Cs}]/gu, ' ')}`,
      `SourcePath=${literal(path)}`,
      `After=${after.join(' ')}`,
      `Before=${related('x-start-before').join(' ')}`,
      `Wants=${after.filter((name) => name === facilities.$network).join(' ')}`,
      '[Service]',
      'Type=forking',
      'GuessMainPID=no',
      'KillMode=process',
      'IgnoreSIGPIPE=no',
      'TimeoutSec=5min',
      pidFile ? `PIDFile=${literal(pidFile)}` : 'RemainAfterExit=yes',
      `SuccessExitStatus=${header ? 'NOTINSTALLED NOTCONFIGURED' : ''}`,
      // Without this, a script that finds systemctl hands the request back to it.
      'Environment=SYSTEMCTL_SKIP_REDIRECT=true',
      `ExecStart=${command('start')}`,
      `ExecStop=${command('stop')}`,
      `ExecReload=${/(^|[\s|{"])reload[|)}"]/m.test(text) ? command('reload') : ''}`,
      '',
    ].join('\n');
  }

  /** Start priorities order only the scripts that have no LSB header to say better. */
  legacyNeighbours(priority: number | null): { earlier: string[]; later: string[] } {
    const legacy = [...this.byName.values()].filter(
      (script) => priority !== null && script.priority !== null && !this.#headerOf(script),
    );
    const side = (sign: number): string[] =>
      legacy.filter((script) => Math.sign((script.priority ?? 0) - (priority ?? 0)) === sign).map(({ name }) => name);
    return { earlier: side(-1), later: side(1) };
  }

  #providerOf(facility: string): string | undefined {
    const provides = (script: SysvScript): boolean =>
      this.#headerOf(script)?.get('provides')?.split(/\s+/).includes(facility) ?? false;
    const name = facilities[facility] ?? [...this.byName.values()].find(provides)?.name ?? serviceNameOf(facility);
    return parseName(name) ? name : undefined;
  }

  #headerOf(script: SysvScript): Map<string, string> | null {
    if (!this.#headers.has(script)) {
      const block = /^### BEGIN INIT INFO([^]*?)^### END INIT INFO/m.exec(readScript(script))?.[1];
      const fields = [...(block ?? '').matchAll(/^# ?([\w-]+):[ \t]*(.*?)[ \t]*$/gm)].filter(([, , value]) => value);
      this.#headers.set(
        script,
        block ? new Map(fields.map(([, key = '', value = '']) => [key.toLowerCase(), value])) : null,
      );
    }
    return this.#headers.get(script) ?? null;
  }
}

const literal = (text: string): string => text.replaceAll('%', '%%');

/** A script that cannot be read, such as a large binary, can still be run. */
function readScript({ path }: SysvScript): string {
  try {
    return readTextFile(path);
  } catch {
    return '';
  }
}
