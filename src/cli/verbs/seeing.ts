import type { Verb } from '../verb.ts';

/** The verbs that draw the charts. */
export const seeingVerbs: readonly Verb[] = [];
