import type { InferredOptionTypes, Options } from 'yargs';
import type { Supervisor } from '../runtime/supervisor.ts';
import type { Environment, Layout } from '../system/layout.ts';
import type { Catalog } from '../units/loading/catalog.ts';
import type { systemctlFlags } from './flags.ts';
import type { Io } from './io.ts';

export type FlagTable = Readonly<Record<string, Options>>;
export type SystemctlFlags = typeof systemctlFlags;

export interface Call<Table extends FlagTable = SystemctlFlags> {
  readonly args: readonly string[];
  readonly flags: InferredOptionTypes<Table>;
  readonly io: Io;
}

/** What a verb may ask of the daemon's process, beyond the manager in it. */
export interface DaemonControl {
  readonly supervisor: Supervisor;
  readonly pid: number;
  readonly rootPid: number;
  readonly startedAt: number;
  reload(): Promise<void>;
  /** Ends the daemon once the caller has gone. The root keeper starts the next. */
  reexecute(callerGone: AbortSignal): void;
}

export interface DaemonCall extends Call {
  readonly supervisor: Supervisor;
  readonly daemon: DaemonControl;
  /** False for another user, who is shown no log and no environment. */
  readonly trusted: boolean;
}

export interface FilesCall extends Call {
  readonly catalog: Catalog;
  /** Null in an image build, under `--root`, and wherever else no daemon runs. */
  readonly daemon: DaemonControl | null;
}

export interface ClientCall<Table extends FlagTable = SystemctlFlags> extends Call<Table> {
  readonly layout: Layout;
  readonly env: Environment;
  readonly terminal: { readonly input: boolean; readonly output: boolean };
  /** Runs another command line, and gives its status and output. Null if it needs a daemon and there is none. */
  ask(...words: string[]): Promise<{ status: number; output: string } | null>;
  readInput(): Promise<Buffer>;
}

export interface VerbHelp<Table extends FlagTable = FlagTable> {
  /** The verb and its arguments, as in `start <unit..>`. The number of arguments is checked against it. */
  readonly usage: string;
  readonly aliases?: readonly string[];
  /** Without one, the verb is not listed. */
  readonly summary?: string;
  readonly examples: Readonly<Record<string, string>>;
  /** Its flags, where they are not systemctl's. */
  readonly table?: Table;
  /** Which of systemctl's flags it heeds. It accepts the others, since callers put them everywhere. */
  readonly heeds?: readonly (keyof SystemctlFlags)[];
}

type Status = Promise<number> | number;

/** `query` and `change` run in the daemon. `files` does too if there is one. `client` needs the caller's process. */
export type Verb = VerbHelp &
  (
    | { readonly kind: 'query' | 'change'; run(call: DaemonCall): Status; withoutDaemon?(call: Call): number }
    | { readonly kind: 'files'; run(call: FilesCall): Status }
    | { readonly kind: 'client'; run(call: ClientCall<never>): Status }
  );

/** For a verb that runs in the client, with flags of its own or systemctl's. */
export function clientVerb<const Table extends FlagTable = SystemctlFlags>(
  verb: VerbHelp<Table> & { run(call: ClientCall<Table>): Status },
): Verb {
  return { ...verb, kind: 'client' };
}

export const nameOf = ({ usage }: VerbHelp): string => usage.split(' ')[0] ?? '';
