import type { Verb } from '../verb.ts';
import { chart, chartSubject } from './chart.ts';
import { inspect, inspectFeed } from './inspect.ts';

/** The verbs that draw the charts. */
export const seeingVerbs: readonly Verb[] = [chart, chartSubject, inspect, inspectFeed];
