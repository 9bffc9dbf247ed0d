import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { needsRoot, parseCases } from '../../src/cases/format.ts';
import { runCase } from '../../src/cases/run.ts';
import { needs } from '../support/needs.js';

const directory = new URL('cases/', import.meta.url);

describe('conformance', { concurrency: 2 }, () => {
  for (const file of readdirSync(directory)) {
    for (const item of parseCases(readFileSync(new URL(file, directory), 'utf8'), file).cases) {
      test(item.name, needsRoot(item) ? needs('root') : {}, async (t) => {
        const { output, log } = await runCase(item, 'tend', process.env);
        if (output !== item.parts.get('expect')) t.diagnostic(log.slice(-3000));
        assert.equal(output, item.parts.get('expect'));
      });
    }
  }
});
