import type { TriggerLimit } from '../unit/activator.ts';

export const pathTests = ['PathExists', 'PathExistsGlob', 'DirectoryNotEmpty', 'PathChanged', 'PathModified'] as const;

export interface WatchedPath {
  readonly test: (typeof pathTests)[number];
  readonly path: string;
}

export interface PathConfig extends TriggerLimit {
  readonly kind: 'path';
  readonly unit: string;
  readonly paths: readonly WatchedPath[];
  readonly makeDirectory: boolean;
  readonly directoryMode: number;
}
