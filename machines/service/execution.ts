export type Input =
  | { readonly kind: 'null' | 'data' | 'socket' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'tty'; readonly force: boolean };

export type Output =
  | { readonly kind: 'null' | 'log' | 'inherit' | 'tty' | 'socket' }
  | { readonly kind: 'file' | 'append' | 'truncate'; readonly path: string };

export interface OptionalPath {
  readonly path: string;
  readonly optional: boolean;
}

/** Limits and capability sets are 64-bit numbers, kept as decimal text. */
export interface ResourceLimit {
  readonly soft: string;
  readonly hard: string;
}

export const directoryKinds = ['Runtime', 'State', 'Cache', 'Logs', 'Configuration'] as const;
export type DirectoryKind = (typeof directoryKinds)[number];

export interface ManagedDirectory {
  readonly path: string;
  /** Another name to give it, with a symbolic link. */
  readonly link: string | null;
}

/** What a service's processes are started with. */
export interface Execution {
  readonly user: string | null;
  readonly group: string | null;
  readonly supplementaryGroups: readonly string[];
  readonly dynamicUser: boolean;
  readonly permissionsStartOnly: boolean;
  readonly capabilityBoundingSet: string | null;
  readonly ambientCapabilities: string | null;
  readonly noNewPrivileges: boolean;

  readonly rootDirectory: string | null;
  readonly rootDirectoryStartOnly: boolean;
  readonly workingDirectory: OptionalPath | null;
  readonly searchPath: readonly string[];
  readonly directories: Readonly<Partial<Record<DirectoryKind, readonly ManagedDirectory[]>>>;
  readonly directoryModes: Readonly<Partial<Record<DirectoryKind, number>>>;

  /** Whether it begins from the daemon's environment, and not from a clean one. */
  readonly inheritEnvironment: boolean;
  readonly environment: readonly string[];
  readonly environmentFiles: readonly OptionalPath[];
  readonly passEnvironment: readonly string[];
  readonly unsetEnvironment: readonly string[];

  readonly umask: number;
  readonly limits: Readonly<Record<string, ResourceLimit>>;
  readonly nice: number | null;
  readonly oomScoreAdjust: number | null;
  readonly ignoreSigpipe: boolean;
  /** The processes stay in the daemon's session, and one that leaves it is no longer the service's. */
  readonly keepSession: boolean;

  readonly standardInput: Input;
  readonly standardInputData: string;
  readonly standardOutput: Output;
  readonly standardError: Output;
  readonly ttyPath: string;
  readonly nonBlocking: boolean;
  readonly usbDescriptors: string | null;
  readonly usbStrings: string | null;
}
