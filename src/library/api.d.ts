// The whole of what `import ... from 'tend'` promises. The build ships this file, and the source is checked against it.

export interface Problem {
  readonly file: string;
  /** 0 for the file as a whole. */
  readonly line: number;
  readonly severity: 'warning' | 'error';
  readonly message: string;
}

export interface ParsedUnit {
  readonly name: string;
  readonly description: string;
  /** False if one of the problems is an error. */
  readonly usable: boolean;
  readonly problems: readonly Problem[];
  /** The directives that it sets and tend does not enforce. */
  readonly unenforced: readonly string[];
  /** Other units by relation, such as `Requires`, with those that are implied. */
  readonly dependencies: Readonly<Partial<Record<string, readonly string[]>>>;
  /** The `input` for the unit's chart in `tend/machines`. What is inside may change with any release. */
  readonly input: unknown;
}

/** Reads the text of a unit file, in either dialect. It throws only if `name` is not a unit's name. */
export function parseUnit(name: string, text: string): ParsedUnit;

export interface Transition {
  readonly unit: string;
  readonly activeState: string;
  readonly subState: string;
  readonly result: string;
  /** What happened, in words for people. */
  readonly message: string;
}

export interface ManagerOptions {
  /** Unit files, by name. `tend.conf` may be among them. */
  readonly units?: Readonly<Record<string, string>>;
  /** Directories with more units, highest priority first. The machine's own are never searched. */
  readonly unitPath?: readonly string[];
}

export interface Manager {
  /** Runs a verb, as in `run('start', 'web')`. It does not reject when the verb fails. */
  run(...args: string[]): Promise<{ status: number; stdout: string; stderr: string }>;
  /** Calls `listener` for each change of a unit's state from now on. Returns the way to end that. */
  subscribe(listener: (transition: Transition) => void): () => void;
  /** Stops every unit in order, and removes the manager's files and logs. Gives the daemon's exit status. */
  stop(): Promise<number>;
}

/** Starts a private manager in a temporary directory. It ends with the calling process at the latest. */
export function startManager(options?: ManagerOptions): Promise<Manager>;
