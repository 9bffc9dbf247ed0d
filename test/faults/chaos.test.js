import { test } from 'node:test';
import { needs } from '../support/needs.js';
import { runChaos } from './chaos.js';

const [kills, seed] = [Number(process.env.CHAOS_KILLS ?? 15), Number(process.env.SEED ?? 1)];

test(`no service notices ${kills} deaths of the daemon (seed ${seed})`, needs('flock'), async (t) => {
  t.diagnostic(JSON.stringify(await runChaos(t, { kills, seed })));
});
