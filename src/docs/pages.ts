import { join } from 'node:path';
import { verbs } from '../cli/verbs/all.ts';
import { packageDirectory } from '../system/installation.ts';
import { directives } from '../units/directives/table.ts';
import { cliReference } from './cli-reference.ts';
import { directiveReference } from './directive-reference.ts';

/** The text of each page that is made from the source, by its path. */
export const generatedPages: ReadonlyMap<string, string> = new Map([
  [join(packageDirectory, 'docs/cli.md'), cliReference(verbs)],
  [join(packageDirectory, 'docs/directives.md'), directiveReference(directives)],
]);
