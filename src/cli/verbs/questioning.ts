import type { Verb } from '../verb.ts';

/** The verbs that explain, simulate and test the charts. */
export const questioningVerbs: readonly Verb[] = [];
