import type { Verb } from '../verb.ts';
import { simulate } from './simulate.ts';
import { test } from './test.ts';
import { testgen } from './testgen.ts';
import { why } from './why.ts';

/** The verbs that explain, simulate and test the charts. */
export const questioningVerbs: readonly Verb[] = [why, simulate, test, testgen];
